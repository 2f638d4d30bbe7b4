import { count } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Button } from "../../profile/kinds/button.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { midiMessages } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between } from "../../trace/trace.ts";
import { isFor } from "../../wire/address.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { brokenButton, isOn, surveyButton } from "../surveys/button.ts";

export const matrixGhosting: Check = defineCheck({
  id: "matrix.ghosting",
  title: "Three keys never sound a fourth",
  needs: ["contacts", "midi"],
  each: "matrix",
  appliesTo: has("matrix"),
  *run(context, { rows, columns, diodes, keys: ids }) {
    const { profile, random } = context;
    const keys = ids.map((id) =>
      controlsOf(profile, "button", true).find((each) => each.id === id)!
    );
    if (keys.includes(undefined!)) return notMeasured("the rig does not reach all its keys");
    if (rows.length < 2 || columns.length < 2) {
      return notMeasured("a ghost takes two rows and two columns");
    }
    const survey = yield* surveyButton(context, keys[0]);
    if (!survey.works) return brokenButton(survey);

    // Every key is once the corner that is left out.
    const plan = new PlanBuilder().wait(20);
    const other = (own: number, length: number): number =>
      (own + random.integer(1, length - 1)) % length;
    const chords = keys.map((absent, index) => {
      const row = Math.floor(index / columns.length);
      const column = index % columns.length;
      const otherRow = other(row, rows.length);
      const otherColumn = other(column, columns.length);
      const held = random.shuffled([[row, otherColumn], [otherRow, otherColumn], [
        otherRow,
        column,
      ]]).map(([r, c]) => keys[r * columns.length + c]);
      const fromUs = plan.nowUs;
      for (const { id } of held) plan.press(id).wait(survey.paceMs);
      for (const { id } of random.shuffled(held)) plan.release(id).wait(survey.paceMs);
      return { absent, held, fromUs, toUs: plan.wait(survey.paceMs).nowUs };
    });
    const trace = yield plan.build();
    const sent = midiMessages(trace);
    const faults = chords.flatMap((chord) => {
      const { held, fromUs, toUs } = chord;
      const of = (key: Button): typeof sent =>
        between(sent, fromUs, toUs).filter(({ message }) => isFor(key.sends, message));
      const ghost = keys.find((key) =>
        !held.some((each) => each.sends.number === key.sends.number) &&
        of(key).some(({ message }) => isOn(key, message))
      );
      // With no diodes, firmware does well to hold the third key back.
      const lost = held.slice(0, diodes === "none" ? 2 : 3).find((key) => !of(key).length);
      const stuck = held.find((key) => of(key).length && isOn(key, of(key).at(-1)!.message));
      const key = ghost ?? lost ?? stuck;
      return key ? [{ ...chord, key, what: ghost ? "ghost" : lost ? "lost" : "stuck" }] : [];
    });
    const cellOf = (key: Button) => {
      const what = faults.find((fault) => fault.key === key)?.what;
      return { text: `${key.sends.number}${what ? ` ${what}` : ""}`, isWrong: what !== undefined };
    };
    const figures = {
      measurements: {
        chords: chords.length,
        ghosts: faults.filter(({ what }) => what === "ghost").length,
        wrong: faults.length,
      },
      margin: atMost("wrong chords", faults.length, 0),
      chart: {
        kind: "grid" as const,
        columns,
        rows: rows.map((name, row) => ({
          name,
          cells: keys.slice(row * columns.length, (row + 1) * columns.length).map(cellOf),
        })),
      },
    };
    if (!faults.length) {
      return {
        status: "pass",
        message: `no ghost in ${count(chords.length, "chord")} of three`,
        ...figures,
      };
    }
    const [{ held, key, what, fromUs, toUs }] = faults;
    return {
      status: "fail",
      message: `holding ${held.map(({ id }) => id).join(", ")} ${
        { ghost: "also sounded", lost: "sent nothing for", stuck: "left on" }[what]
      } ${key.id}; ${faults.length} of ${chords.length} chords went wrong`,
      mend: what !== "ghost"
        ? "Keep a state for every key, and send every change in a scan."
        : diodes === "none"
        ? "Fit a diode at every key, or ignore a scan in which two rows share two columns."
        : "Drive one row at a time, let the others float, and let a row go before the next is read.",
      ...figures,
      evidence: { trace, markUs: fromUs, toUs },
    };
  },
});
