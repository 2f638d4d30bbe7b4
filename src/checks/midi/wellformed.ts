import { count } from "../../maths/wording.ts";
import { isSentByAControl } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { printedText, REMOVE_PRINTS } from "../../result/wording.ts";
import type { TimedMessage } from "../../trace/messages.ts";
import type { Trace } from "../../trace/trace.ts";
import { hex } from "../../wire/midi.ts";
import type { Malformed } from "../../wire/midi_parser.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { sentIn, stuckNotes } from "../surveys/notes.ts";
import { perform } from "./performance.ts";

const PROBLEMS: Record<Malformed["problem"], string> = {
  "stray-data": "data with no status",
  truncated: "a message cut short",
  "stray-end": "an end of SysEx with no start",
  "undefined-status": "an undefined status",
  oversized: "a SysEx with no end",
};

/** What was sent in some traces. */
interface Output {
  byteCount: number;
  malformed: (TimedMessage & { trace: Trace })[];
  /** The first text that was printed among the messages. */
  text?: string;
}

function outputIn(traces: Trace[], profile: Profile): Output {
  const output: Output = { byteCount: 0, malformed: [] };
  for (const trace of traces) {
    const sent = sentIn(trace);
    output.byteCount += sent.reduce((sum, { bytes }) => sum + bytes.length, 0);

    // Under running status, printed text parses as messages that no control sends.
    const withoutStatus = sent.filter(({ message, bytes }) =>
      bytes[0] < 0x80 && !isSentByAControl(profile, message)
    );
    const text = printedText(withoutStatus);
    output.text ??= text;

    const bad = text ? withoutStatus : sent.filter(({ message }) => message.kind === "malformed");
    for (const each of bad) output.malformed.push({ ...each, trace });
  }
  return output;
}

function describeMalformed({ byteCount, malformed, text }: Output): string {
  const [{ message, bytes }] = malformed;
  if (text || message.kind !== "malformed") {
    return `it prints the text "${text}" among its messages`;
  }
  return `${count(malformed.length, "fault")} in ${byteCount} bytes, ` +
    `first ${PROBLEMS[message.problem]}: ${hex(bytes.slice(0, 8))}`;
}

export const midiWellformed: Check = defineCheck({
  id: "midi.wellformed",
  title: "Every byte sent parses, and no note is left on",
  needs: ["contacts", "wipers", "raw-midi"],
  *run(context) {
    const { profile } = context;
    const traces = yield* perform(context);
    const output = outputIn(traces, profile);
    const { byteCount, malformed, text } = output;
    if (byteCount === 0) return notMeasured("the device sent nothing");

    const { left, failure } = stuckNotes(traces, profile);
    const figures = {
      measurements: { bytes: byteCount, malformed: malformed.length, notesLeftOn: left },
      margin: atMost("faults", malformed.length + left, 0),
    };

    if (malformed.length) {
      const [{ trace, startUs }] = malformed;
      return {
        status: "fail",
        message: describeMalformed(output),
        mend: text
          ? REMOVE_PRINTS
          : "Keep data bytes under 128, give each status its number of them, and write a message whole, from one place.",
        ...figures,
        evidence: { trace, markUs: startUs, fromUs: startUs - 6000, toUs: startUs + 8000 },
      };
    }

    if (failure) return { ...failure, ...figures };
    return {
      status: "pass",
      message: `all ${byteCount} bytes parse, and no note is left on`,
      ...figures,
    };
  },
});
