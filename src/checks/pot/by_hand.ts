import { count, some } from "../../maths/wording.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { type Ending, Session, unanswered } from "../hand/session.ts";
import { potReadings, type Reading, stepOf } from "../surveys/pot.ts";

const PLACES = ["a quarter of the way up", "halfway", "three quarters of the way up"];
/** A move that is meant, in steps of 128. */
const MOVE_STEPS = 12;
/** The most that a pot at rest may wander, in steps of 128. */
const REST_STEPS = 8;
const STILL_MS = 1000;
const LETTING_GO_MS = 1200;
const WATCH_MS = 2500;
/** After this many turns back without both ends, the person is asked whether they got there. */
const TURNS = 4;

/** A pot's readings in a session, from a time on. Those from before the session are left out. */
function readingsSince({ trace }: Session, pot: Pot, fromUs = 0): Reading[] {
  return between(potReadings(trace, pot), Math.max(0, fromUs), Infinity);
}

function spanOf(readings: Reading[]): [low: number, high: number] {
  return readings.reduce(
    ([low, high], { value }) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}

function widthOf(readings: Reading[]): number {
  const [low, high] = spanOf(readings);
  return readings.length ? high - low : 0;
}

/** How often the value turned back by more than `least`. */
function reversals(readings: Reading[], least: number): number {
  let turns = 0;
  let direction = 0;
  let extreme = readings[0]?.value;

  for (const { value } of readings) {
    const change = value - extreme;
    if (Math.sign(change) !== direction && Math.abs(change) <= least) continue;
    if (direction && Math.sign(change) !== direction) turns++;
    direction = Math.sign(change);
    extreme = value;
  }
  return turns;
}

/** How far the readings are from the pot's declared range, at the worse end. */
function endError({ range: [min, max] }: Pot, readings: Reading[]): number {
  const [low, high] = spanOf(readings);
  return Math.max(Math.abs(low - min), Math.abs(high - max));
}

function reachesBothEnds(pot: Pot, readings: Reading[]): boolean {
  return endError(pot, readings) < stepOf(pot);
}

/** @returns a finding if the pot was not turned, so that its range cannot be judged. */
function* turnToBothEnds(session: Session, pot: Pot): Playing<Finding | undefined> {
  const [min, max] = pot.range;
  const readings = (): Reading[] => readingsSince(session, pot);
  const isWhole = (): boolean => reachesBothEnds(pot, readings());
  const progress = (): string =>
    readings().length ? `seen ${spanOf(readings()).join(" to ")}, of ${min} to ${max}` : "";

  const ending = yield* session.work(pot, {
    text: `Turn "${pot.id}" slowly to one end, then to the other, and back again.`,
    no: "I did, and it goes no further",
    progress,
    isDone: () => {
      const turns = reversals(readings(), MOVE_STEPS * stepOf(pot));
      return isWhole() ? turns >= 1 || session.quietMs() > 300 : turns >= TURNS;
    },
  });
  if (typeof ending === "object") return ending;
  if (ending !== "done" || isWhole()) return undefined;

  const answer = yield* session.ask({
    text: `"${pot.id}" has not sent ${min} and ${max}. Has it been hard against both of its stops?`,
    yes: "yes, it has",
    progress,
    isDone: isWhole,
  });
  return answer === "yes" || answer === "done" ? undefined : unanswered(answer);
}

function judgeRange(session: Session, pot: Pot): Finding {
  const [min, max] = pot.range;
  const step = stepOf(pot);
  const readings = readingsSince(session, pot);
  const [low, high] = spanOf(readings);

  const values = new Set(readings.map(({ value }) => value)).size;
  const figures = {
    measurements: { min: low, max: high, values },
    margin: atMost("error at the ends", endError(pot, readings), step - 1),
  };
  const runs = `runs from ${low} to ${high} by hand`;
  if (reachesBothEnds(pot, readings)) {
    const message = `${runs}; steps back and missing values are not judged`;
    return { status: "pass", message, ...figures };
  }

  const wrongEnd = Math.abs(high - max) >= step ? high : low;
  const markUs = readings.find(({ value }) => value === wrongEnd)!.atUs;
  return {
    status: "fail",
    message: `${runs}; expected ${min} to ${max}`,
    mend:
      'Scale so that the ends of its travel give the ends of its range, or recalibrate it; or declare "range".',
    ...figures,
    evidence: { trace: session.trace, markUs, fromUs: markUs - 300_000, toUs: markUs + 300_000 },
  };
}

/** Has a pot turned from end to end, once for all the checks that need to know whether it works. */
export function rangeByHand(context: CheckContext, pot: Pot): Playing<Finding> {
  return context.once(`hand ${pot.id}`, function* () {
    const session = yield* Session.begin(context);
    const unturned = yield* turnToBothEnds(session, pot);
    return unturned ?? judgeRange(session, pot);
  });
}

/** Has a pot turned to a place, and waits until it is still there. */
function turnTo(session: Session, pot: Pot, place: string): Playing<Finding | "done" | "yes"> {
  const [min, max] = pot.range;
  const leastMove = Math.min(MOVE_STEPS * stepOf(pot), (max - min) / 8);
  const mostWander = Math.min(leastMove / 2, REST_STEPS * stepOf(pot));
  const before = potReadings(session.trace, pot).at(-1);

  const hasMoved = (): boolean => {
    const readings = readingsSince(session, pot, session.stepUs);
    return readings.length > 0 && (!before || widthOf([before, ...readings]) >= leastMove);
  };
  const isStill = (): boolean => {
    const [first] = readingsSince(session, pot, session.stepUs);
    const recent = readingsSince(session, pot, session.nowUs - 1000 * STILL_MS);
    return session.nowUs - first.atUs > 1000 * STILL_MS && widthOf(recent) <= mostWander;
  };
  const progress = (): string => {
    const last = readingsSince(session, pot).at(-1);
    if (!last) return "";
    return `at ${last.value}${hasMoved() ? "" : ": turn it further, and back if need be"}`;
  };

  return session.work(pot, {
    text: `Turn "${pot.id}" ${place}, and leave it there.`,
    no: "I did, and nothing happened",
    progress,
    isDone: () => hasMoved() && isStill(),
  });
}

function listenHandsOff(session: Session, pot: Pot): Playing<Ending> {
  const leftMs = (): number => LETTING_GO_MS + WATCH_MS - (session.nowUs - session.stepUs) / 1000;
  return session.ask({
    text: `Take your hand off "${pot.id}".`,
    progress: () => `listening for ${Math.ceil(leftMs() / 1000)} s`,
    isDone: () => leftMs() <= 0,
  });
}

/** The failure for a value that went back and forth in the last step, once the hand had gone. */
function jitterFailure(session: Session, pot: Pot): Finding | undefined {
  const readings = readingsSince(session, pot, session.stepUs + 1000 * LETTING_GO_MS);
  const turns = reversals(readings, 0);
  // One turn back may be the hand leaving; a value that is being turned on does not come back.
  if (turns < 2 || widthOf(readings) > REST_STEPS * stepOf(pot)) return undefined;

  const [low, high] = spanOf(readings);
  return {
    status: "fail",
    message: `left alone, it went back and forth ${count(turns, "time")} ` +
      `between ${low} and ${high}`,
    mend:
      "Send a new value only when the reading has moved by more than its noise. On bought gear, clean or replace the pot.",
    measurements: { reversals: turns },
    margin: atMost("reversals", turns, 1),
    evidence: { trace: session.trace, markUs: readings[0].atUs, toUs: session.nowUs },
  };
}

export function* hysteresisByHand(context: CheckContext, pot: Pot): Playing<Finding> {
  const session = yield* Session.begin(context);
  const restedAt: number[] = [];

  for (const place of PLACES) {
    const moved = yield* turnTo(session, pot, place);
    if (typeof moved === "object" && moved.status !== "fail") return moved;
    if (moved !== "done") return notMeasured("it does not follow the hand (see pot.range)");

    const listened = yield* listenHandsOff(session, pot);
    if (listened !== "done") return unanswered(listened);

    const failure = jitterFailure(session, pot);
    if (failure) return failure;
    restedAt.push(readingsSince(session, pot).at(-1)!.value);
  }

  return {
    status: "pass",
    message: `steady when left at ${some(restedAt)}; its other steps are not tried`,
    measurements: { places: restedAt.length },
    margin: atMost("places with jitter", 0, 0),
  };
}
