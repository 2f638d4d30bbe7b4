import { InputError } from "../files/input_error.ts";
import type { EchoLink, Profile } from "../profile/profile.ts";
import type { Run } from "../result/result.ts";
import { crcNamed } from "../wire/crc.ts";
import { definedOf, MILLISECONDS, RANGES, wholeNumberIn } from "./options/values.ts";
import { oneOf, type Readers, TEXT, verifyOptions } from "./options/verify_options.ts";
import { deliver, prepareReports } from "./output/reports.ts";
import { checkProfiles, RIG_RUN_READERS, type RigRunOptions } from "./running/check_profiles.ts";

/** What Arduino sketches mostly use. */
const DEFAULT_BAUD = 115_200;

/** Options for {@link latency}. One of `serial`, `midi` and `network` names the port. */
export interface LatencyOptions extends RigRunOptions, EchoLink {
  serial?: string;
  /** The speed of `serial`; 115200 by default. */
  baud?: number;
  midi?: string;
  /** The MIDI port to send to, if it has another name. */
  midiOut?: string;
  /** An AppleMIDI session: "host:port". */
  network?: string;
  /** How many probes to time; 1000 by default. */
  samples?: number;
  /** When a probe counts as lost, in ms; 1000 by default. */
  timeout?: number;
  /** Fail if p99 is over this many ms. */
  limit?: number;
}

const READERS: Readers<LatencyOptions> = {
  ...RIG_RUN_READERS,
  serial: TEXT,
  baud: wholeNumberIn(RANGES.baud),
  format: oneOf(["slip", "midi"]),
  crc: TEXT,
  crcOrder: oneOf(["high-first", "low-first"]),
  midi: TEXT,
  midiOut: TEXT,
  network: TEXT,
  samples: wholeNumberIn(RANGES.samples),
  timeout: wholeNumberIn(RANGES.probeTimeoutMs),
  limit: MILLISECONDS,
};

function verifyPort(
  { serial, midi, network, baud, format, crc, crcOrder, midiOut }: LatencyOptions,
): void {
  const [port, another] = Object.keys(
    definedOf({ "--serial": serial, "--midi": midi, "--network": network }),
  );
  if (!port || another) {
    throw new InputError({
      cause: "latency needs one port",
      mend:
        "Give either --serial PATH, --midi NAME or --network HOST:PORT; linecheck ports lists them.",
    });
  }

  const forSerial = { "--baud": baud, "--format": format, "--crc": crc, "--crc-order": crcOrder };
  const forOthers = { ...(!serial && forSerial), ...(!midi && { "--midi-out": midiOut }) };
  const [idle] = Object.keys(definedOf(forOthers));
  if (idle) throw new InputError({ cause: `${idle} is not for ${port}`, mend: "Leave it out." });

  if (crc) crcNamed(crc);
}

function verifyChecks(only: readonly string[]): void {
  const other = only.find((name) => !/^link(\.|$)/i.test(name.trim()));
  if (!other) return;

  const mend = "Choose from: link, link.roundtrip, link.throughput, link.framing.";
  throw new InputError({ cause: `latency cannot run "${other}"`, mend });
}

/** A profile that has a port and nothing else. */
function profileOfPort(options: LatencyOptions): Profile {
  const { serial, midi, midiOut, network, crc, crcOrder, samples, timeout: timeoutMs, limit: p99 } =
    options;
  const baud = serial ? options.baud ?? DEFAULT_BAUD : undefined;
  const format = options.format ?? (crc || crcOrder ? "slip" : undefined);

  return {
    version: 1,
    name: (serial ?? midi ?? network)!,
    file: "",
    rigs: { bench: { kind: "bench", ...definedOf({ serial, baud, midi, midiOut, network }) } },
    controls: [],
    midi: { echo: true, realtime: [], startup: [] },
    link: definedOf({ format, crc, crcOrder }),
    budgets: {
      "link.roundtrip": definedOf({ samples, timeoutMs, p99 }),
      "link.throughput": definedOf({ timeoutMs }),
      "link.framing": definedOf({ timeoutMs }),
    },
  };
}

/**
 * `linecheck latency`: times the round trip through anything that sends back what it gets. It needs Deno.
 *
 * @throws {InputError} for a bad option.
 * @throws {RigError} for a port that cannot be opened.
 * @example
 * ```ts
 * const run = await latency({ serial: "/dev/ttyACM0", baud: 31250, limit: 6 });
 * console.log(run.results[0].measurements.p99);
 * ```
 */
export async function latency(options: LatencyOptions): Promise<Run> {
  const { only = ["link.roundtrip"] } = options;
  verifyOptions("latency", options, READERS);
  verifyPort(options);
  verifyChecks(only);

  const beforeStart = (): void => prepareReports(options);
  const run = await checkProfiles([profileOfPort(options)], { ...options, only }, { beforeStart });

  // The round trip is the whole of this command's job, and the other link checks are extras.
  if (run.results.some(({ check }) => check === "link.roundtrip")) delete run.devices[0].leftOut;
  return await deliver(run, options);
}
