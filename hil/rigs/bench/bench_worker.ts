// Drives a bench's ports from a loop of its own, so that nothing on the main thread can disturb it.

import type { BenchRigConfig, Profile } from "../../../src/profile/profile.ts";
import type { Plan } from "../../../src/trace/plan.ts";
import type { RigInfo } from "../../../src/trace/rig.ts";
import type { Trace } from "../../../src/trace/trace.ts";
import { DIN_BAUD } from "../../../src/wire/midi.ts";
import { joinSession } from "../../links/applemidi.ts";
import { Host } from "../../links/host.ts";
import { openMidi } from "../../links/midi_ports.ts";
import { offer } from "../../links/remote.ts";
import { openSerial } from "../../links/serial.ts";
import { translatedLink, translatorFor } from "../../links/translator.ts";
import { PROBE_BAUD } from "../../probe/protocol.ts";
import { Bench } from "./bench.ts";
import type { Ports } from "./ports.ts";

const host = new Host();
const ports: Ports = { clock: host };
let bench: Bench | undefined;
let isInterrupted = false;
/** The work that has the ports, and how much is waiting for them. */
let turn: Promise<unknown> = Promise.resolve();
let waiting = 0;

/** Does one piece of work at a time. Between two, the ports are kept served. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  waiting++;
  const done = turn.then(work).finally(() => waiting--);
  turn = done.catch(() => {}).then(async () => {
    while (waiting === 0 && bench) await bench.idle();
  });
  return done;
}

async function openPorts(config: BenchRigConfig): Promise<void> {
  const { midi, midiOut, serial, network, baud, wire = "midi" } = config;
  const probe = config.probe ?? config.jig;
  if (probe) {
    ports.probe = await openSerial(
      host,
      probe,
      config.probeBaud ?? (serial ? undefined : baud) ?? PROBE_BAUD,
    );
  }
  if (midi) ports.midi = await openMidi(host, midi, midiOut);
  if (network) {
    ports.midi = {
      link: await joinSession(host, network),
      canSend: true,
      description: `the AppleMIDI session at ${network}`,
    };
  }
  if (serial) {
    const line = await openSerial(host, serial, baud ?? DIN_BAUD);
    const link = wire === "midi" ? line : translatedLink(line, translatorFor(wire), host.nowUs);
    ports.midi = { link, canSend: true, description: `${link.name} at ${baud ?? DIN_BAUD} baud` };
  }
}

const service = {
  open: ({ profile, config }: { profile: Profile; config: BenchRigConfig }): Promise<RigInfo> =>
    inTurn(async () => {
      await openPorts(config);
      bench = new Bench(profile, config, ports);
      bench.isInterrupted = isInterrupted;
      await bench.open();
      return bench.info;
    }),

  play: (plan: Plan): Promise<{ trace: Trace; info: RigInfo }> =>
    inTurn(async () => ({ trace: await bench!.play(plan), info: bench!.info })),

  /** Ends what is under way, or with `false` allows the next thing. */
  interrupt(isOn: boolean): void {
    isInterrupted = isOn;
    if (bench) bench.isInterrupted = isOn;
  },

  close(): Promise<void> {
    service.interrupt(true);
    return inTurn(async () => {
      const closing = bench;
      bench = undefined;
      if (closing) await closing.close();
      else for (const link of [ports.midi?.link, ports.probe]) await link?.close();
    });
  },
};

export type BenchService = typeof service;

offer(service);
