import { count, some } from "../../maths/wording.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { Session, unanswered } from "../hand/session.ts";
import { potReadings, type Reading, stepOf } from "../surveys/pot.ts";

const PLACES = ["a quarter of the way up", "halfway", "three quarters of the way up"];
/** In steps of 128: a move that is meant, and the most that a pot at rest may wander. */
const [MOVE_STEPS, REST_STEPS] = [12, 8];
const STILL_MS = 1000;
const LETTING_GO_MS = 1200;
const WATCH_MS = 2500;
/** After this many turns back without both ends, the person is asked whether they got there. */
const TURNS = 4;

function spanOf(readings: Reading[]): [low: number, high: number] {
  return readings.reduce(
    ([low, high], { value }) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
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
    [direction, extreme] = [Math.sign(change), value];
  }
  return turns;
}

/** Has a pot turned from end to end, once for all the checks that need to know whether it works. */
export function rangeByHand(context: CheckContext, pot: Pot): Playing<Finding> {
  return context.once(`hand ${pot.id}`, function* (): Playing<Finding> {
    const session = yield* Session.begin(context);
    const [min, max] = pot.range;
    const step = stepOf(pot);
    const readings = (): Reading[] => between(potReadings(session.trace, pot), 0, Infinity);
    const shortfall = (): number =>
      Math.max(Math.abs(spanOf(readings())[0] - min), Math.abs(spanOf(readings())[1] - max));
    const isWhole = (): boolean => shortfall() < step;
    const progress = (): string =>
      readings().length ? `seen ${spanOf(readings()).join(" to ")}, of ${min} to ${max}` : "";

    let ending = yield* session.work(pot, {
      text: `Turn "${pot.id}" slowly to one end, then to the other, and back again.`,
      no: "I did, and it goes no further",
      progress,
      isDone: () =>
        (isWhole() && session.quietMs() > 300) ||
        reversals(readings(), MOVE_STEPS * step) >= (isWhole() ? 1 : TURNS),
    });
    if (typeof ending === "object") return ending;
    if (ending === "done" && !isWhole()) {
      const answer = yield* session.ask({
        text:
          `"${pot.id}" has not sent ${min} and ${max}. Has it been hard against both of its stops?`,
        yes: "yes, it has",
        progress,
        isDone: isWhole,
      });
      if (answer !== "yes" && answer !== "done") return unanswered(answer);
      ending = answer;
    }
    const all = readings();
    const [low, high] = spanOf(all);
    const values = new Set(all.map(({ value }) => value)).size;
    const figures = {
      measurements: { min: low, max: high, values },
      margin: atMost("error at the ends", shortfall(), step - 1),
    };
    const message = `runs from ${low} to ${high} by hand`;
    if (isWhole()) {
      return {
        status: "pass",
        message: `${message}; steps back and missing values are not judged`,
        ...figures,
      };
    }
    const markUs = all.find(({ value }) =>
      value === (Math.abs(high - max) >= step ? high : low)
    )!.atUs;
    return {
      status: "fail",
      message: `${message}; expected ${min} to ${max}`,
      mend:
        'Scale so that the ends of its travel give the ends of its range, or recalibrate it; or declare "range".',
      ...figures,
      evidence: { trace: session.trace, markUs, fromUs: markUs - 300_000, toUs: markUs + 300_000 },
    };
  });
}

export function* hysteresisByHand(context: CheckContext, pot: Pot): Playing<Finding> {
  const session = yield* Session.begin(context);
  const step = stepOf(pot);
  const since = (fromUs: number): Reading[] =>
    between(potReadings(session.trace, pot), Math.max(0, fromUs), Infinity);
  const width = (readings: Reading[]): number =>
    readings.length && spanOf(readings)[1] - spanOf(readings)[0];
  const move = Math.min(MOVE_STEPS * step, (pot.range[1] - pot.range[0]) / 8);
  const restedAt: number[] = [];
  for (const place of PLACES) {
    const from = potReadings(session.trace, pot).slice(-1);
    const hasMoved = (): boolean => {
      const readings = since(session.stepUs);
      return readings.length > 0 && (from.length === 0 || width([...from, ...readings]) >= move);
    };
    const moved = yield* session.work(pot, {
      text: `Turn "${pot.id}" ${place}, and leave it there.`,
      no: "I did, and nothing happened",
      progress: () =>
        since(0).length
          ? `at ${since(0).at(-1)!.value}${
            hasMoved() ? "" : ": turn it further, and back if need be"
          }`
          : "",
      isDone: () =>
        hasMoved() && session.nowUs - since(session.stepUs)[0].atUs > 1000 * STILL_MS &&
        width(since(session.nowUs - 1000 * STILL_MS)) <= Math.min(move / 2, REST_STEPS * step),
    });
    if (typeof moved === "object" && moved.status !== "fail") return moved;
    if (moved !== "done") return notMeasured("it does not follow the hand (see pot.range)");
    const leftMs = (): number => LETTING_GO_MS + WATCH_MS - (session.nowUs - session.stepUs) / 1000;
    const watched = yield* session.ask({
      text: `Take your hand off "${pot.id}".`,
      progress: () => `listening for ${Math.ceil(leftMs() / 1000)} s`,
      isDone: () => leftMs() <= 0,
    });
    if (watched !== "done") return unanswered(watched);
    const flicker = since(session.stepUs + 1000 * LETTING_GO_MS);
    const turns = reversals(flicker, 0);
    restedAt.push(since(0).at(-1)!.value);
    // One turn back may be the hand leaving; a value that is being turned on does not come back.
    if (turns < 2 || width(flicker) > REST_STEPS * step) continue;
    return {
      status: "fail",
      message: `left alone, it went back and forth ${count(turns, "time")} between ${
        spanOf(flicker).join(" and ")
      }`,
      mend:
        "Send a new value only when the reading has moved by more than its noise. On bought gear, clean or replace the pot.",
      measurements: { reversals: turns },
      margin: atMost("reversals", turns, 1),
      evidence: { trace: session.trace, markUs: flicker[0].atUs, toUs: session.nowUs },
    };
  }
  return {
    status: "pass",
    message: `steady when left at ${some(restedAt)}; its other steps are not tried`,
    measurements: { places: restedAt.length },
    margin: atMost("places with jitter", 0, 0),
  };
}
