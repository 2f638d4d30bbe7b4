// The uses that need a second command beside them. commands_live_test.ts puts them together, and
// fills in `{port}` with one that is free on loopback.

import type { Use } from "../use.ts";

const HAS_BYTES = /"bytes":[1-9]/;

function roundTrips(count: number): Record<string, object> {
  return { "link.roundtrip": { status: "pass", measurements: { sent: count, lost: 0 } } };
}

export const SERVE_PEDAL: Use = {
  line: "serve pedal.jsonc --rig model --serial ./line --network 127.0.0.1:{port} --json",
  prints: { version: 1, name: "Pedal", baud: 31_250 },
  noFiles: ["line"],
};

export const RECORD_SERIAL: Use = {
  line: "record --serial ./line --baud 31250 --duration 1s --profile pedal.jsonc " +
    "--name {device}-{take} --json",
  says: HAS_BYTES,
  prints: { file: "captures/pedal-1.cbor" },
};

export const RECORD_NETWORK: Use = {
  line: "record --network 127.0.0.1:{port} --duration 1 --out session.cbor --json",
  says: HAS_BYTES,
  files: { "session.cbor": /linecheck capture/ },
};

/** The session is joined, but the person says that there is no control. */
export const LEARN_NETWORK: Use = {
  line: "learn --network 127.0.0.1:{port} --json",
  code: 3,
  prints: { error: { kind: "rig" } },
};

export const SERVE_THRU: Use = {
  line:
    "serve profiles/thru.yaml --serial ./line --probe ./frames --network 127.0.0.1:{port} --json",
  prints: { name: "Thru" },
};

export const LATENCIES: Use[] = [
  {
    line: "latency --serial ./line --baud 31250 --format midi --samples 10 --timeout 5000 " +
      "--limit 4000 --only link.roundtrip --seed 7 --out out --json",
    prints: {
      seed: 7,
      devices: [{
        profile: {
          rigs: { bench: { baud: 31_250 } },
          link: { format: "midi" },
          budgets: { "link.roundtrip": { timeoutMs: 5000, p99: 4000 } },
        },
      }],
    },
    results: roundTrips(10),
    files: { "out/result.json": /"link\.roundtrip"/ },
  },
  {
    line: "latency --serial ./frames --format slip --crc CRC-16/IBM-3740 --crc-order high-first " +
      "--samples 10 --timeout 5000 --name frames --json",
    prints: {
      devices: [{ profile: { link: { crc: "CRC-16/IBM-3740", crcOrder: "high-first" } } }],
    },
    results: roundTrips(10),
    files: { "reports/frames/result.json": /"link\.roundtrip"/ },
  },
  {
    line: "latency --network 127.0.0.1:{port} --samples 10 --timeout 5000 --json",
    results: roundTrips(10),
  },
];

export const SERVE_MIDI: Use = {
  line: "serve pedal.jsonc --rig model --midi CompatPedal --json",
  prints: { midi: "CompatPedal" },
};

/** It makes no port, and uses two that are there. */
export const SERVE_ON_OTHER_PORTS: Use = {
  line: "serve pedal.jsonc --rig model --midi compat-thru:out --midi-out compat-thru:in --json",
  says: /compat-thru:in/,
};

export const RECORD_MIDI: Use = {
  line: "record --midi CompatPedal --host compat-thru --duration 1s --out both.cbor --json",
  says: HAS_BYTES,
  files: { "both.cbor": /CompatPedal[^]*compat-thru[^]*isToDevice/ },
};

export const LATENCY_MIDI: Use = {
  line: "latency --midi compat-thru:out --midi-out compat-thru:in --samples 10 --json",
  prints: { devices: [{ profile: { rigs: { bench: { midiOut: "compat-thru:in" } } } }] },
  results: roundTrips(10),
};

export const WATCH: Use = {
  line: "check pedal.jsonc --rig model --only boot.quiet --watch --name watched-{take}",
  files: {
    "reports/watched-1/result.json": /"Pedal"/,
    "reports/watched-2/result.json": /"Renamed"/,
  },
};
