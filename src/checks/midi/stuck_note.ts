import { count } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import type { Trace } from "../../trace/trace.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { playByHand } from "../hand/playing.ts";
import { sentIn, stuckNotes } from "../surveys/notes.ts";
import { perform } from "./performance.ts";

function* judge(
  context: CheckContext,
  play: (context: CheckContext) => Playing<Trace[] | Finding>,
): Playing<Finding> {
  const { profile } = context;
  const addresses = controlsOf(profile, "button").flatMap(({ sends, also }) => [sends, ...also]);
  if (!addresses.some(({ kind }) => kind === "note")) return notMeasured("no button sends a note");

  const traces = yield* play(context);
  if ("status" in traces) return traces;

  const notes = traces.flatMap(sentIn)
    .filter(({ message }) => message.kind === "note-on" && message.velocity > 0)
    .length;
  if (notes === 0) return notMeasured("no note was sent");

  const { left, failure } = stuckNotes(traces, profile);
  return {
    ...failure ?? { status: "pass", message: `all ${count(notes, "note")} were ended` },
    measurements: { notes, notesLeftOn: left },
    margin: atMost("notes left on", left, 0),
  };
}

/** The half of midi.wellformed that can be judged through a port which hides the bytes. */
export const midiStuckNote: Check = defineCheck({
  id: "midi.stuck-note",
  title: "No note is left on",
  needs: ["contacts", "wipers", "midi"],
  appliesTo: ({ controls }, { capabilities }) =>
    controls.length > 0 && capabilities.includes("midi") &&
    (!capabilities.includes("raw-midi") || capabilities.includes("person")),
  run: (context) => judge(context, perform),
  byHand: (context) => judge(context, playByHand),
});
