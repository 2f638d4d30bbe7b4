import { allControls, controlsOf } from "../../profile/controls.ts";
import type { Control, ControlOf } from "../../profile/kinds/all.ts";
import { type Bank, bankAfter } from "../../profile/kinds/bank.ts";
import type { Encoder } from "../../profile/kinds/encoder.ts";
import { terminalId } from "../../profile/kinds/terminal.ts";
import type { Profile } from "../../profile/profile.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { surveyButton } from "../surveys/button.ts";

/** A bank's own buttons are held at least this long, which is well short of a key repeat. */
const PRESS_MS = 90;

/** What a bank moves: of each kind, the first and the last that the rig reaches. */
export function movedBy(profile: Profile, bank: Bank): (Control | Encoder)[] {
  const moved = allControls(profile).filter(({ id }) =>
    bank.controls.includes(id)
  ) as (Control | Encoder)[];

  return moved.filter((each) => {
    const alike = moved.filter(({ kind }) => kind === each.kind);
    return each === alike[0] || each === alike.at(-1);
  });
}

export function movedOfKind<K extends Control["kind"]>(
  profile: Profile,
  bank: Bank,
  kind: K,
): ControlOf<K>[] {
  return controlsOf({ controls: movedBy(profile, bank) as Control[] }, kind, true);
}

/** Writes a plan, and knows which bank the device should be in. */
export class Selector {
  readonly plan = new PlanBuilder().wait(20);
  now: number;

  private constructor(readonly bank: Bank, readonly paceMs: number) {
    this.now = bank.start;
  }

  static *of(context: CheckContext, bank: Bank): Playing<Selector> {
    const button = controlsOf(context.profile, "button", true).at(0);
    const survey = button && (yield* surveyButton(context, button));
    return new Selector(bank, Math.max(PRESS_MS, survey?.works ? survey.paceMs : 0));
  }

  /** "next", "previous", or a bank's number from 1. */
  press(job: string): void {
    const id = terminalId(this.bank, job);
    this.plan.press(id).wait(this.paceMs).release(id).wait(this.paceMs);
    this.now = bankAfter(this.bank, this.now, job);
  }

  goTo(index: number): void {
    while (this.now !== index) this.press(this.#jobTowards(index));
  }

  /** A bank beside the one that it starts in. */
  get neighbour(): number {
    return this.bank.start + 1 < this.bank.count ? this.bank.start + 1 : this.bank.start - 1;
  }

  /** Turns a pot steadily, so that it passes every value. */
  slide(id: string, from: number, to: number, stepMs: number, counts = 8): void {
    const steps = Math.ceil(Math.abs(to - from) / counts);
    for (let step = 1; step <= steps; step++) {
      this.plan.move(id, Math.round(from + (to - from) * step / steps)).wait(stepMs);
    }
  }

  #jobTowards(index: number): string {
    const { pins } = this.bank;
    if ("1" in pins) return String(index + 1);

    const goesUp = "next" in pins && (index > this.now || !("previous" in pins));
    return goesUp ? "next" : "previous";
  }
}
