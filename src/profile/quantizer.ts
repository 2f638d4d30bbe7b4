import { dirname } from "node:path";
import type { Document } from "../files/document.ts";
import { InputError } from "../files/input_error.ts";
import { loadGrooveAt } from "../groove/load.ts";
import { clashIn } from "../groove/settings.ts";
import { type LiveSettings, STREAM_PPQ } from "../groove/stream.ts";
import type { LiveQuantizer } from "./profile.ts";

/** A profile's `quantizer` as it is written. */
export interface WrittenQuantizer
  extends Omit<LiveSettings, "groove">, Partial<Omit<LiveQuantizer, "settings">> {
  groove?: string;
}

/** Two octaves about middle C. */
const USUAL_NOTES: [number, number] = [48, 71];

/** @throws {InputError} */
export function resolveQuantizer(
  written: WrittenQuantizer,
  placeOf: Document["placeOf"],
): LiveQuantizer {
  const {
    ppq = STREAM_PPQ,
    bpm,
    channel = 1,
    outChannel = channel,
    notes = USUAL_NOTES,
    groove,
    ...others
  } = written;
  const place = placeOf(["quantizer", "groove"]);
  const settings = {
    ...others,
    ...(groove && { groove: loadGrooveAt(groove, { folder: dirname(place.file) }, place) }),
  };
  const clash = notes[0] > notes[1]
    ? ["notes", `notes cannot range from ${notes[0]} to ${notes[1]}`, "Give the lower first."]
    : clashIn(settings);
  if (clash) {
    throw new InputError({ ...placeOf(["quantizer", clash[0]]), cause: clash[1], mend: clash[2] });
  }
  return { settings, ppq, ...(bpm && { bpm }), channel, outChannel, notes: [...notes] };
}
