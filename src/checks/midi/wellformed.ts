import { count } from "../../maths/wording.ts";
import { isSentByAControl } from "../../profile/controls.ts";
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

export const midiWellformed: Check = defineCheck({
  id: "midi.wellformed",
  title: "Every byte sent parses, and no note is left on",
  needs: ["contacts", "wipers", "raw-midi"],
  *run(context) {
    const { profile } = context;
    const malformed: (TimedMessage & { trace: Trace })[] = [];

    let bytes = 0;
    let text: string | undefined;
    const traces = yield* perform(context);
    for (const trace of traces) {
      const sent = sentIn(trace);
      // Under running status, printed text parses as messages that no control sends.
      const bare = sent.filter(({ message, bytes }) =>
        bytes[0] < 0x80 &&
        !isSentByAControl(profile, message)
      );
      const printed = printedText(bare);
      const bad = sent.filter((each) => each.message.kind === "malformed");
      text ??= printed;
      bytes += sent.reduce((sum, each) => sum + each.bytes.length, 0);
      for (const each of printed ? bare : bad) malformed.push({ ...each, trace });
    }
    if (bytes === 0) return notMeasured("the device sent nothing");

    const { left, failure } = stuckNotes(traces, profile);
    const figures = {
      measurements: { bytes, malformed: malformed.length, notesLeftOn: left },
      margin: atMost("faults", malformed.length + left, 0),
    };
    if (malformed.length) {
      const [{ message, bytes: first, trace, startUs }] = malformed;
      return {
        status: "fail",
        message: text || message.kind !== "malformed"
          ? `it prints the text "${text}" among its messages`
          : `${count(malformed.length, "fault")} in ${bytes} bytes, first ${
            PROBLEMS[message.problem]
          }: ${hex(first.slice(0, 8))}`,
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
      message: `all ${bytes} bytes parse, and no note is left on`,
      ...figures,
    };
  },
});
