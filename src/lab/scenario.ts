import { openRecording } from "../capture/open.ts";
import { scenarioFrom } from "../capture/to_scenario.ts";
import { InputError } from "../files/input_error.ts";
import { verifyNew, writeNew } from "../files/write_file.ts";
import { adviceFor } from "../files/write_target.ts";
import { count } from "../maths/wording.ts";
import { loadProfile } from "../profile/load.ts";
import { RANGES, SECONDS, type Time, wholeNumberIn } from "./options/values.ts";
import { type Readers, TEXT, verifyFiles, verifyOptions } from "./options/verify_options.ts";
import { LISTENER_READERS, type Listeners } from "./output/listeners.ts";

/** Options for {@link scenario}. */
export interface ScenarioOptions extends Listeners {
  /** The profile of the controller that sent it. */
  profile: string;
  /** A new YAML file to write it to. */
  out?: string;
  /** The stretch of the recording to take. */
  from?: Time;
  to?: Time;
  /** Frames a second, for a log of jack_midi_dump; 48000 by default. */
  rate?: number;
}

/** What {@link scenario} gives. */
export interface MadeScenario {
  version: 1;
  /** Where it was written, if it was. */
  file?: string;
  text: string;
  steps: number;
  /** How many messages no button or pot of the profile sends. */
  leftOut: number;
}

const READERS: Readers<ScenarioOptions> = {
  ...LISTENER_READERS,
  profile: TEXT,
  out: TEXT,
  from: SECONDS,
  to: SECONDS,
  rate: wholeNumberIn(RANGES.rate),
};

/**
 * `linecheck scenario`: turns a capture or a log into the steps that would send it again.
 *
 * @throws {InputError} for a file that cannot be read, or if `out` exists.
 * @example
 * ```ts
 * scenario("bad-night.cbor", { profile: "pedal.jsonc", from: "1:35", out: "bad-night.yaml" });
 * ```
 */
export function scenario(file: string, options: ScenarioOptions): MadeScenario {
  verifyFiles("scenario", file);
  verifyOptions("scenario", options, READERS);
  const { out, from = 0, to, rate } = options;
  if (!options.profile) {
    throw new InputError({
      cause: "scenario needs a profile",
      mend: "Name that of the controller that sent it.",
    });
  }
  if (out) verifyNew(out, adviceFor("--out"));

  const stretchMs = [
    1000 * SECONDS.read(from)!,
    to === undefined ? Infinity : 1000 * SECONDS.read(to)!,
  ];
  const { text, steps, left } = scenarioFrom(
    openRecording(file, rate),
    file,
    loadProfile(options.profile),
    stretchMs,
  );

  if (out) {
    writeNew(out, text);
    options.onWritten?.([{ file: out, kind: "scenario" }]);
  }
  if (left) {
    const messages = `${count(left, "message")} that no button or pot of the profile sends`;
    options.onWarning?.(`${messages} ${left > 1 ? "are" : "is"} left out.`);
  }
  return { version: 1, ...(out && { file: out }), text, steps, leftOut: left };
}
