// A performance on the controller, and beside it the messages that a perfect one would send.

import { Looper } from "../../looper/model/looper.ts";
import { edgesMs } from "../../looper/model/playing.ts";
import { emptySetup, type Gesture, type Setup } from "../../looper/model/setup.ts";
import type { Button } from "../../profile/kinds/button.ts";
import type { Profile } from "../../profile/profile.ts";
import { addUsualBindings } from "../../profile/usual_bindings.ts";
import { type Bounce, PlanBuilder } from "../../trace/plan.ts";
import type { Trace } from "../../trace/trace.ts";
import { bytesFor, isFor, sameAddress } from "../../wire/address.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import type { ButtonSurvey } from "../surveys/button.ts";
import { provoked, surveyStartup } from "../surveys/startup.ts";

/** Something that reaches the looper: a message, or a touch of its screen. */
export type Input = { atMs: number } & ({ bytes: number[] } | { touch(looper: Looper): void });

/** The profile's looper; or for one that has none, a clip for each button. */
export function looperOf({ looper, controls }: Profile): Setup {
  return looper ?? addUsualBindings(emptySetup(), controls);
}

export function boundTo({ bindings }: Setup, { sends }: Button): Set<Gesture> {
  return new Set(
    bindings.flatMap((each) =>
      each.kind === "message" && sameAddress(each.address, sends) ? [each.gesture] : []
    ),
  );
}

/** A tap is always tried, since it must do nothing more than it is bound to. A toggle switch can only be flipped. */
export function gesturesFor(setup: Setup, button: Button): Gesture[] {
  if (button.mode === "latching") return ["tap"];

  const bound = boundTo(setup, button);
  return ["tap", ...(["hold", "double-tap"] as const).filter((each) => bound.has(each))];
}

function isMeantToLatch(setup: Setup, button: Button): boolean {
  const bound = boundTo(setup, button);
  return button.mode === "latched" && (bound.has("release") || bound.has("value")) &&
    !bound.has("hold") && !bound.has("double-tap");
}

export function* repeatsItself(context: CheckContext, { sends }: Button): Playing<boolean> {
  return (yield* surveyStartup(context)).chatter.some(({ message }) => isFor(sends, message));
}

/** Taps a latch once, to learn which state a plan finds it in. */
export function* isLatchedOn(
  { button, paceMs, signals }: ButtonSurvey,
  { staysOn }: CheckContext["rig"],
): Playing<boolean> {
  if (button.mode !== "latched") return false;

  const plan = new PlanBuilder().press(button.id).wait(paceMs).release(button.id).wait(paceMs);
  const [first] = signals(yield plan.build());
  return first?.on === Boolean(staysOn);
}

export class Rehearsal {
  /** A message at time zero would have begun before it. */
  readonly plan = new PlanBuilder().wait(20);
  /** What a controller would send that did just what its player meant. */
  readonly meant: Input[] = [];
  readonly #setup: Setup;
  /** Whether each latch is on. */
  readonly latches = new Map<string, boolean>();

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  get nowMs(): number {
    return this.plan.nowUs / 1000;
  }

  perform(
    { button, paceMs }: ButtonSurvey,
    gesture: Gesture,
    haste: number,
    bounce: () => Bounce | undefined = () => undefined,
  ): void {
    const edges = button.mode === "latching"
      ? [0, this.restMs + paceMs]
      : edgesMs(gesture, this.#setup, haste);
    edges.forEach((atMs, index) => {
      this.plan.wait(atMs - (edges[index - 1] ?? 0));
      this.edge(button, index % 2 === 0, bounce());
    });
  }

  edge(button: Button, closed: boolean, bounce?: Bounce): void {
    this.plan[closed ? "press" : "release"](button.id, bounce);
    for (const isOn of this.#meaning(button, closed)) {
      if (isOn || button.sends.kind !== "program") {
        this.meant.push({
          atMs: this.nowMs,
          bytes: bytesFor(button.sends, isOn ? button.on ?? 127 : 0),
        });
      }
    }
  }

  /** A time in which the looper has done with a gesture. */
  get restMs(): number {
    return Math.max(this.#setup.holdMs, this.#setup.doubleTapMs) + 100;
  }

  /** A press means on and a release off, whatever the firmware makes of them, unless the bindings are made for a latch. */
  #meaning(button: Button, closed: boolean): boolean[] {
    if (button.mode === "latching") return [true, false];
    if (!isMeantToLatch(this.#setup, button)) return [closed];
    if (!closed) return [];
    this.latches.set(button.id, !this.latches.get(button.id));
    return [this.latches.get(button.id)!];
  }
}

/** What the device sent in a trace, less what it sends by itself. */
export function* heardIn(context: CheckContext, trace: Trace): Playing<Input[]> {
  const heard = yield* provoked(context, trace, ({ message }) => "channel" in message);
  return heard.map(({ atUs, message }) => ({
    atMs: atUs / 1000,
    touch: (looper: Looper) => message.kind !== "malformed" && looper.receive(message),
  }));
}

/** A looper that has been given some inputs, and has run on to a time. */
export function looperAfter(setup: Setup, inputs: Input[], untilMs: number): Looper {
  const looper = new Looper(setup);
  for (const input of inputs.toSorted((a, b) => a.atMs - b.atMs)) {
    looper.timeline.advance(input.atMs);
    if ("bytes" in input) looper.receiveBytes(input.bytes);
    else input.touch(looper);
  }
  looper.timeline.advance(untilMs);
  return looper;
}

/** The gestures that a looper made out in a time, and what its menus chose. */
export function recognisedBy({ timeline }: Looper, fromMs: number, toMs: number): string[] {
  return timeline.log.filter(([atMs, kind, , what]) =>
    atMs >= fromMs - 0.001 && atMs < toMs - 0.001 &&
    (kind === "gesture" || (kind === "menu" && String(what).startsWith("chooses")))
  )
    .map(([, kind, name, what]) => kind === "gesture" ? `${what} of ${name}` : `${name} ${what}`);
}
