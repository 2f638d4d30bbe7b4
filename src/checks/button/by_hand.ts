import { count, ms } from "../../maths/wording.ts";
import type { Button } from "../../profile/kinds/button.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import type { TimedMessage } from "../../trace/messages.ts";
import { between, type Trace } from "../../trace/trace.ts";
import { describeAddress, isFor, valueOf } from "../../wire/address.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { Session } from "../hand/session.ts";
import { isOn, type Signal, states } from "../surveys/button.ts";

const PRESSES = 10;
/** No hand makes two changes this close together: it is one change, and bounce. */
const BOUNCE_US = 15_000;
/** A message this near to one of the button's own came with it. */
const WITH_US = 30_000;
/** A button that has been down this long is being held. */
const [HELD_MS, SETTLED_MS] = [700, 400];

/** The messages of one edge. With bounce there are more than it should have. */
type Edge = Signal[];

/** What a button sent while a person pressed it. */
interface Pressing {
  trace: Trace;
  edges: Edge[];
  messages: TimedMessage[];
  /** The person said that they had let go, and it had not gone off. */
  isStuck: boolean;
}

function edgesOf(button: Button, messages: TimedMessage[]): Edge[] {
  const edges: Edge[] = [];
  for (const { atUs, message } of messages.filter(({ message }) => isFor(button.sends, message))) {
    const signal = { atUs, on: isOn(button, message), value: valueOf(message) };
    if (atUs - (edges.at(-1)?.at(-1)?.atUs ?? -Infinity) < BOUNCE_US) edges.at(-1)!.push(signal);
    else edges.push([signal]);
  }
  return edges;
}

const hasOff = ({ mode, sends }: Button): boolean =>
  mode === "momentary" && sends.kind !== "program";

/** How many messages an edge should have. */
const lengthOf = ({ mode, sends }: Button): number =>
  mode === "latching" && sends.kind !== "program" ? 2 : 1;

/** Has a button pressed, once for all the checks that judge it. */
function pressByHand(context: CheckContext, button: Button): Playing<Pressing | Finding> {
  return context.once(`hand ${button.id}`, function* () {
    const session = yield* Session.begin(context);
    const edges = (): Edge[] => edgesOf(button, session.messages);
    const isDown = (): boolean => hasOff(button) && edges().at(-1)?.at(-1)?.on === true;
    const quietMs = (): number => session.quietMs(edges().at(-1) ?? []);
    const presses = (): number => edges().filter((edge) => !hasOff(button) || edge[0].on).length;
    const pressing = (isStuck: boolean): Pressing => ({
      trace: session.trace,
      edges: edges(),
      messages: session.messages,
      isStuck,
    });
    const no = "I did, and nothing happened";

    // A toggle sends on and off in turn as well: only a press that is held tells the two apart.
    if (hasOff(button)) {
      const text = `Press "${button.id}" and hold it down.`;
      const held = yield* session.work(button, {
        text,
        no,
        isDone: () => edges().length > 1 || (edges().length > 0 && quietMs() > HELD_MS),
      });
      if (typeof held === "object") return held;
      const released = !isDown() ? "done" : yield* session.work(button, {
        text: `Let go of "${button.id}".`,
        no,
        isDone: () => !isDown(),
      });
      if (released !== "done") return typeof released === "object" ? released : pressing(true);
    }
    const ending = yield* session.work(button, {
      text: `${
        button.mode === "latching" ? "Switch" : "Press and release"
      } "${button.id}" ${PRESSES} times: gently, hard, and off-centre.`,
      no: "I did, and it has stopped counting",
      progress: () => `${Math.min(PRESSES, presses())} of ${PRESSES}`,
      isDone: () =>
        presses() >= PRESSES && quietMs() > SETTLED_MS && (!isDown() || quietMs() > 5 * HELD_MS),
    });
    if (typeof ending === "object") return ending;
    if (ending === "done" || isDown()) return pressing(isDown());
    return {
      status: "fail",
      message: `of ${PRESSES} presses by hand, ${presses()} sent ${describeAddress(button.sends)}`,
      mend: "Check the switch and its wiring, and look for a lock-out that is too long.",
      evidence: { trace: session.trace, markUs: edges().at(-1)![0].atUs },
    };
  });
}

/** The first edge whose messages do not follow from the one before, as the button's mode has it. */
function misfit({ mode, sends }: Button, edges: Edge[]): Edge | undefined {
  const last = (edge: Edge): boolean => edge.at(-1)!.on;
  return edges.find((edge, index) => {
    if (mode === "trigger" || sends.kind === "program") return !last(edge);
    if (mode === "latching") return !edge[0].on || last(edge);
    // Bounce can toggle a latch any number of times, and can make a whole tap of one edge.
    if (edge.length > 1) return false;
    return index === 0
      ? mode === "momentary" && !last(edge)
      : last(edge) === last(edges[index - 1]);
  });
}

export function* mappingByHand(context: CheckContext, button: Button): Playing<Finding> {
  const pressing = yield* pressByHand(context, button);
  if ("status" in pressing) return pressing;
  const { trace, edges, messages, isStuck } = pressing;
  const own = describeAddress(button.sends);
  const foreign = messages.filter(({ message }) =>
    ![button.sends, ...button.also].some((each) => isFor(each, message))
  );
  // A knob that is brushed now and then is no fault; a message that comes with most presses is.
  const company = edges.map(([{ atUs }]) => between(foreign, atUs - WITH_US, atUs + WITH_US))
    .filter(({ length }) => length);
  const wrongValue = edges.flat().find(({ on, value }) => on && value !== (button.on ?? value));
  const wrong = misfit(button, edges);
  const failure = (message: string, mend: string, markUs: number): Finding => ({
    status: "fail",
    message,
    mend,
    measurements: { edges: edges.length },
    evidence: { trace, markUs, fromUs: markUs - 600_000, toUs: markUs + 100_000 },
  });
  const modes = 'Make the firmware and the profile agree on its "mode".';
  if (isStuck) {
    return failure(`it was let go, and sent no off for ${own}`, modes, edges.at(-1)![0].atUs);
  }
  if (wrong) {
    const before = edges[edges.indexOf(wrong) - 1];
    return failure(
      `it sent ${states(wrong)} ${
        before ? `after ${states(before)}` : "at the first press"
      }, which a ${button.mode} button does not`,
      modes,
      wrong[0].atUs,
    );
  }
  if (wrongValue) {
    return failure(
      `it sent the value ${wrongValue.value}; expected ${button.on}`,
      'Make the firmware and the profile agree on "on" and "off".',
      wrongValue.atUs,
    );
  }
  if (company.length >= PRESSES * 0.8) {
    return failure(
      `it sent ${described(company.flat())} as well as ${own}`,
      'If that is meant, list it under "also".',
      company[0][0].atUs,
    );
  }
  return {
    status: "pass",
    message: `${own}, right on all ${edges.length} edges by hand`,
    measurements: { edges: edges.length, wrong: 0 },
    margin: atMost("wrong edges", 0, 0),
  };
}

export function* debounceByHand(context: CheckContext, button: Button): Playing<Finding> {
  const pressing = yield* pressByHand(context, button);
  if ("status" in pressing || pressing.isStuck) {
    return "status" in pressing && pressing.status !== "fail"
      ? pressing
      : notMeasured("it does not work as declared (see button.mapping)");
  }
  const { trace, edges } = pressing;
  // An on and an off together, on every edge, is how it is built and not bounce.
  const doubled = edges.filter((edge) =>
    edge.length > lengthOf(button) &&
    !(edge.length === 2 && edges.every(({ length }) => length === 2))
  );
  const figures = {
    measurements: { edges: edges.length, doubleTriggers: doubled.length },
    margin: atMost("double triggers", doubled.length, 0),
  };
  if (doubled.length === 0) {
    return {
      status: "pass",
      message: `no double trigger in ${
        count(edges.length, "edge")
      } by hand; its margin is not measured`,
      ...figures,
    };
  }
  const [first] = doubled;
  return {
    status: "fail",
    message: `one edge sent ${states(first)} within ${
      ms((first.at(-1)!.atUs - first[0].atUs) / 1000)
    }; ${doubled.length} of ${edges.length} edges by hand did so`,
    mend:
      "Ignore the pin for 9 ms or more after every change. On bought gear, clean or replace the switch.",
    ...figures,
    evidence: { trace, markUs: first[0].atUs },
  };
}
