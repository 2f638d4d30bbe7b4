import { FIRST_REALTIME } from "../wire/midi.ts";
import { MidiParser, type Parsed } from "../wire/midi_parser.ts";
import { type Excerpt, observed } from "./trace.ts";

/** A message, or bytes that make none, with its place in a trace. */
export interface TimedMessage extends Omit<Parsed, "offset"> {
  /** Its first bit. */
  startUs: number;
  /** Its last bit. */
  atUs: number;
}

/** A message with fewer byte times of silence than this after it may only have been cut short. */
const STILL_SENDING_BYTES = 30;

/**
 * Parses one direction of a trace's MIDI, start-up included. A message still on the wire when the
 * trace ends is left out: that is the trace's doing, not the device's.
 */
export function midiMessages(
  trace: Excerpt,
  direction: "midi-out" | "midi-in" = "midi-out",
): TimedMessage[] {
  const stream = observed(trace, direction);
  const parser = new MidiParser();
  const timed = ({ message, bytes, offset }: Parsed): TimedMessage => {
    let last = offset;
    for (let left = bytes.length - 1; left > 0;) if (stream[++last].byte < FIRST_REALTIME) left--;
    return { message, bytes, startUs: stream[offset].atUs - trace.byteUs, atUs: stream[last].atUs };
  };
  const whole = parser.push(stream.map(({ byte }) => byte)).map(timed);
  const abandoned = parser.end().map(timed)
    .filter(({ atUs }) => trace.endUs - atUs > STILL_SENDING_BYTES * trace.byteUs);
  return [...whole, ...abandoned].sort((a, b) => a.atUs - b.atUs);
}
