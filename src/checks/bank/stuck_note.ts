import { count } from "../../maths/wording.ts";
import { inBank } from "../../profile/kinds/bank.ts";
import type { Button } from "../../profile/kinds/button.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { between, type Trace } from "../../trace/trace.ts";
import { type Address, describeAddress, isFor } from "../../wire/address.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { isOn } from "../surveys/button.ts";
import { movedOfKind, Selector } from "./selector.ts";

/** A change of bank under a held button. */
interface Hold {
  /** The first is pressed before the change, and a second one after it. */
  buttons: Button[];
  fromBank: number;
  fromUs: number;
  toUs: number;
}

interface Outcome extends Hold {
  sent: TimedMessage[];
  isHeard: boolean;
  /** An address whose last message was an on. */
  stuck?: { address: Address; last: TimedMessage };
}

function writeHold(selector: Selector, buttons: Button[], toBank: number): Hold {
  const { plan, paceMs, now: fromBank } = selector;
  const [first, second] = buttons;
  const fromUs = plan.nowUs;

  plan.press(first.id).wait(paceMs);
  selector.goTo(toBank);
  if (second) plan.press(second.id).wait(paceMs);
  for (const { id } of buttons) plan.release(id).wait(paceMs);

  return { buttons, fromBank, fromUs, toUs: plan.nowUs };
}

/** Each button alone, and then two together: out of the first bank, and back into it. */
function writeHolds(selector: Selector, buttons: Button[]): Hold[] {
  const groups = buttons.map((button) => [button]);
  if (buttons.length > 1) groups.push(buttons.slice(0, 2));

  const banks = [selector.neighbour, selector.bank.start];
  return groups.flatMap((group) => banks.map((toBank) => writeHold(selector, group, toBank)));
}

function outcomeOf(hold: Hold, { bank, neighbour }: Selector, trace: Trace): Outcome {
  const sent = between(midiMessages(trace), hold.fromUs, hold.toUs);
  const heard = hold.buttons.flatMap((button) =>
    [neighbour, bank.start].flatMap((index) => {
      const address = inBank(bank, button.sends, index);
      const last = sent.findLast(({ message }) => isFor(address, message));
      return last ? [{ button, address, last }] : [];
    })
  );

  const stuck = heard.find(({ button, last }) => isOn(button, last.message));
  return { ...hold, sent, isHeard: heard.length > 0, stuck };
}

function judge(outcomes: Outcome[], trace: Trace): Finding {
  if (!outcomes.every(({ isHeard }) => isHeard)) {
    return notMeasured("its buttons do not send what their banks say (see bank.addresses)");
  }

  const wrong = outcomes.filter(({ stuck }) => stuck);
  const figures = {
    measurements: { holds: outcomes.length, stuck: wrong.length },
    margin: atMost("notes left on", wrong.length, 0),
  };
  if (!wrong.length) {
    const changes = count(outcomes.length, "change");
    const message = `nothing is left on by ${changes} of bank under a held button`;
    return { status: "pass", message, ...figures };
  }

  const [{ buttons, fromBank, stuck, sent, fromUs, toUs }] = wrong;
  const { address, last } = stuck!;
  return {
    status: "fail",
    message: `${buttons[0].id} was held from bank ${fromBank + 1} into another, ` +
      `which left ${describeAddress(address)} on; it sent ${described(sent)}`,
    mend: "Remember the address of each press, and send its release there.",
    ...figures,
    evidence: { trace, markUs: last.atUs, fromUs, toUs },
  };
}

export const bankStuckNote: Check = defineCheck({
  id: "bank.stuck-note",
  title: "A release goes where its press went",
  needs: ["contacts", "midi"],
  each: "bank",
  appliesTo: has("bank"),
  *run(context, bank) {
    const buttons = movedOfKind(context.profile, bank, "button")
      .filter(({ mode, sends }) => mode === "momentary" && sends.kind !== "program");
    if (!buttons.length) return notMeasured("it moves no momentary button");

    const selector = yield* Selector.of(context, bank);
    const holds = writeHolds(selector, buttons);
    const trace = yield selector.plan.build();
    return judge(holds.map((hold) => outcomeOf(hold, selector, trace)), trace);
  },
});
