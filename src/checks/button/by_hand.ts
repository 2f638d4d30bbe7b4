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
const HELD_MS = 700;
/** A button that has been quiet this long has done with its last press. */
const SETTLED_MS = 400;
const AGREE_ON_MODE = 'Make the firmware and the profile agree on its "mode".';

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
  let lastUs = -Infinity;

  for (const { atUs, message } of messages) {
    if (!isFor(button.sends, message)) continue;

    const signal = { atUs, on: isOn(button, message), value: valueOf(message) };
    if (atUs - lastUs < BOUNCE_US) edges.at(-1)!.push(signal);
    else edges.push([signal]);
    lastUs = atUs;
  }
  return edges;
}

function hasOff({ mode, sends }: Button): boolean {
  return mode === "momentary" && sends.kind !== "program";
}

/** How many messages an edge should have. */
function lengthOf({ mode, sends }: Button): number {
  return mode === "latching" && sends.kind !== "program" ? 2 : 1;
}

function endsOn(edge: Edge): boolean {
  return edge.at(-1)!.on;
}

/** What a button has sent so far in a session. */
class ButtonWatch {
  constructor(readonly session: Session, readonly button: Button) {}

  get edges(): Edge[] {
    return edgesOf(this.button, this.session.messages);
  }

  get isDown(): boolean {
    return hasOff(this.button) && this.edges.at(-1)?.at(-1)?.on === true;
  }

  get quietMs(): number {
    return this.session.quietMs(this.edges.at(-1) ?? []);
  }

  get presses(): number {
    return this.edges.filter((edge) => !hasOff(this.button) || edge[0].on).length;
  }

  pressing(): Pressing {
    const { trace, messages } = this.session;
    return { trace, edges: this.edges, messages, isStuck: this.isDown };
  }
}

/** Has a button held down and let go. It gives "done" only if the button then went off. */
function* holdAndRelease(watch: ButtonWatch): Playing<Finding | "done" | "stuck"> {
  const { session, button } = watch;
  const no = "I did, and nothing happened";

  const held = yield* session.work(button, {
    text: `Press "${button.id}" and hold it down.`,
    no,
    isDone: () => watch.edges.length > 1 || (watch.edges.length > 0 && watch.quietMs > HELD_MS),
  });
  if (typeof held === "object") return held;
  if (!watch.isDown) return "done";

  const released = yield* session.work(button, {
    text: `Let go of "${button.id}".`,
    no,
    isDone: () => !watch.isDown,
  });
  return released === "yes" ? "stuck" : released;
}

function* pressRepeatedly(watch: ButtonWatch): Playing<Pressing | Finding> {
  const { session, button } = watch;
  const verb = button.mode === "latching" ? "Switch" : "Press and release";

  const ending = yield* session.work(button, {
    text: `${verb} "${button.id}" ${PRESSES} times: gently, hard, and off-centre.`,
    no: "I did, and it has stopped counting",
    progress: () => `${Math.min(PRESSES, watch.presses)} of ${PRESSES}`,
    isDone: () =>
      watch.presses >= PRESSES && watch.quietMs > SETTLED_MS &&
      (!watch.isDown || watch.quietMs > 5 * HELD_MS),
  });
  if (typeof ending === "object") return ending;
  if (ending === "done" || watch.isDown) return watch.pressing();

  const own = describeAddress(button.sends);
  return {
    status: "fail",
    message: `of ${PRESSES} presses by hand, ${watch.presses} sent ${own}`,
    mend: "Check the switch and its wiring, and look for a lock-out that is too long.",
    evidence: { trace: session.trace, markUs: watch.edges.at(-1)![0].atUs },
  };
}

/** Has a button pressed, once for all the checks that judge it. */
function pressByHand(context: CheckContext, button: Button): Playing<Pressing | Finding> {
  return context.once(`hand ${button.id}`, function* () {
    const watch = new ButtonWatch(yield* Session.begin(context), button);

    // A toggle sends on and off in turn as well: only a press that is held tells the two apart.
    if (hasOff(button)) {
      const ending = yield* holdAndRelease(watch);
      if (ending === "stuck") return { ...watch.pressing(), isStuck: true };
      if (ending !== "done") return ending;
    }
    return yield* pressRepeatedly(watch);
  });
}

/** The first edge whose messages do not follow from the one before, as the button's mode has it. */
function firstWrongEdge({ mode, sends }: Button, edges: Edge[]): Edge | undefined {
  return edges.find((edge, index) => {
    if (mode === "trigger" || sends.kind === "program") return !endsOn(edge);
    if (mode === "latching") return !edge[0].on || endsOn(edge);
    // Bounce can toggle a latch any number of times, and can make a whole tap of one edge.
    if (edge.length > 1) return false;
    if (index === 0) return mode === "momentary" && !endsOn(edge);
    return endsOn(edge) === endsOn(edges[index - 1]);
  });
}

/** The undeclared messages that came with each edge that had any. */
function foreignByEdge(button: Button, { edges, messages }: Pressing): TimedMessage[][] {
  const declared = [button.sends, ...button.also];
  const foreign = messages.filter(({ message }) => !declared.some((each) => isFor(each, message)));
  return edges.map(([{ atUs }]) => between(foreign, atUs - WITH_US, atUs + WITH_US))
    .filter(({ length }) => length);
}

function mappingFault(
  button: Button,
  pressing: Pressing,
): { message: string; mend: string; markUs: number } | undefined {
  const { edges, isStuck } = pressing;
  const own = describeAddress(button.sends);
  if (isStuck) {
    const message = `it was let go, and sent no off for ${own}`;
    return { message, mend: AGREE_ON_MODE, markUs: edges.at(-1)![0].atUs };
  }

  const wrong = firstWrongEdge(button, edges);
  if (wrong) {
    const before = edges[edges.indexOf(wrong) - 1];
    const when = before ? `after ${states(before)}` : "at the first press";
    const message = `it sent ${states(wrong)} ${when}, which a ${button.mode} button does not`;
    return { message, mend: AGREE_ON_MODE, markUs: wrong[0].atUs };
  }

  const wrongValue = edges.flat().find(({ on, value }) => on && value !== (button.on ?? value));
  if (wrongValue) {
    return {
      message: `it sent the value ${wrongValue.value}; expected ${button.on}`,
      mend: 'Make the firmware and the profile agree on "on" and "off".',
      markUs: wrongValue.atUs,
    };
  }

  // A knob that is brushed now and then is no fault; a message that comes with most presses is.
  const foreign = foreignByEdge(button, pressing);
  if (foreign.length < PRESSES * 0.8) return undefined;
  return {
    message: `it sent ${described(foreign.flat())} as well as ${own}`,
    mend: 'If that is meant, list it under "also".',
    markUs: foreign[0][0].atUs,
  };
}

export function* mappingByHand(context: CheckContext, button: Button): Playing<Finding> {
  const pressing = yield* pressByHand(context, button);
  if ("status" in pressing) return pressing;

  const { trace, edges } = pressing;
  const fault = mappingFault(button, pressing);
  if (!fault) {
    return {
      status: "pass",
      message: `${describeAddress(button.sends)}, right on all ${edges.length} edges by hand`,
      measurements: { edges: edges.length, wrong: 0 },
      margin: atMost("wrong edges", 0, 0),
    };
  }

  const { message, mend, markUs } = fault;
  return {
    status: "fail",
    message,
    mend,
    measurements: { edges: edges.length },
    evidence: { trace, markUs, fromUs: markUs - 600_000, toUs: markUs + 100_000 },
  };
}

export function* debounceByHand(context: CheckContext, button: Button): Playing<Finding> {
  const pressing = yield* pressByHand(context, button);
  if ("status" in pressing && pressing.status !== "fail") return pressing;
  if ("status" in pressing || pressing.isStuck) {
    return notMeasured("it does not work as declared (see button.mapping)");
  }

  const { trace, edges } = pressing;
  // An on and an off together, on every edge, is how it is built and not bounce.
  const isAllPairs = edges.every(({ length }) => length === 2);
  const doubled = isAllPairs ? [] : edges.filter(({ length }) => length > lengthOf(button));

  const figures = {
    measurements: { edges: edges.length, doubleTriggers: doubled.length },
    margin: atMost("double triggers", doubled.length, 0),
  };
  if (doubled.length === 0) {
    const tried = count(edges.length, "edge");
    const message = `no double trigger in ${tried} by hand; its margin is not measured`;
    return { status: "pass", message, ...figures };
  }

  const [first] = doubled;
  const spanMs = (first.at(-1)!.atUs - first[0].atUs) / 1000;
  return {
    status: "fail",
    message: `one edge sent ${states(first)} within ${ms(spanMs)}; ` +
      `${doubled.length} of ${edges.length} edges by hand did so`,
    mend:
      "Ignore the pin for 9 ms or more after every change. On bought gear, clean or replace the switch.",
    ...figures,
    evidence: { trace, markUs: first[0].atUs },
  };
}
