import { count } from "../../maths/wording.ts";
import { inBank } from "../../profile/kinds/bank.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import { midiMessages } from "../../trace/messages.ts";
import { between } from "../../trace/trace.ts";
import { describeAddress, isFor } from "../../wire/address.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { isOn } from "../surveys/button.ts";
import { movedOfKind, Selector } from "./selector.ts";

export const bankStuckNote: Check = defineCheck({
  id: "bank.stuck-note",
  title: "A release goes where its press went",
  needs: ["contacts", "midi"],
  each: "bank",
  appliesTo: has("bank"),
  *run(context, bank) {
    const buttons = movedOfKind(context.profile, bank, "button").filter((
      { mode, sends },
    ) => mode === "momentary" && sends.kind !== "program");
    if (!buttons.length) return notMeasured("it moves no momentary button");
    const selector = yield* Selector.of(context, bank);
    const { plan, paceMs, neighbour } = selector;
    // Each alone, and then one that is pressed before the change with one that is pressed after it.
    const holds = [...buttons.map((button) => [button]), ...buttons.length > 1 ? [buttons] : []]
      .flatMap(([button, second]) =>
        [neighbour, bank.start].map((index) => {
          const fromUs = plan.nowUs;
          const from = selector.now;
          plan.press(button.id).wait(paceMs);
          selector.goTo(index);
          if (second) plan.press(second.id).wait(paceMs);
          for (const { id } of second ? [button, second] : [button]) plan.release(id).wait(paceMs);
          return { button, second, from, fromUs, toUs: plan.nowUs };
        })
      );
    const trace = yield plan.build();
    const outcomes = holds.map((hold) => {
      const sent = between(midiMessages(trace), hold.fromUs, hold.toUs);
      const lasts = [hold.button, hold.second ?? hold.button].flatMap((button) =>
        [neighbour, bank.start].map((index) => inBank(bank, button.sends, index)).map((
          address,
        ) => ({ button, address, last: sent.findLast(({ message }) => isFor(address, message)) }))
      );
      return {
        ...hold,
        sent,
        isHeard: lasts.some(({ last }) => last),
        stuck: lasts.find(({ button, last }) => last && isOn(button, last.message)),
      };
    });
    if (!outcomes.every(({ isHeard }) => isHeard)) {
      return notMeasured("its buttons do not send what their banks say (see bank.addresses)");
    }
    const wrong = outcomes.filter(({ stuck }) => stuck);
    const figures = {
      measurements: { holds: holds.length, stuck: wrong.length },
      margin: atMost("notes left on", wrong.length, 0),
    };
    if (!wrong.length) {
      return {
        status: "pass",
        message: `nothing is left on by ${
          count(holds.length, "change")
        } of bank under a held button`,
        ...figures,
      };
    }
    const [{ button, from, stuck, sent, fromUs, toUs }] = wrong;
    return {
      status: "fail",
      message: `${button.id} was held from bank ${from + 1} into another, which left ${
        describeAddress(stuck!.address)
      } on; it sent ${described(sent)}`,
      mend: "Remember the address of each press, and send its release there.",
      ...figures,
      evidence: { trace, markUs: stuck!.last!.atUs, fromUs, toUs },
    };
  },
});
