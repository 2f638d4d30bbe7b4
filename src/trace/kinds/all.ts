import type { AnyControl, ControlOf } from "../../profile/kinds/all.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Plan, PlanBuilder } from "../plan.ts";
import { exerciseButton } from "./button.ts";
import { exerciseDigits } from "./digits.ts";
import { exerciseEncoder } from "./encoder.ts";
import type { Exercise } from "./exercise.ts";
import { exerciseLcd } from "./lcd.ts";
import { exerciseLed } from "./led.ts";
import { exerciseMeter } from "./meter.ts";
import { exerciseFader } from "./motor_fader.ts";
import { exerciseOled } from "./oled.ts";
import { exercisePot } from "./pot.ts";
import { exerciseRing } from "./ring.ts";

/** Buttons that go down together at power-on often choose a set-up mode. */
const STAGGER_US = 60_000;

/** A matrix, a strip and a bank have none: they answer through other controls. */
const EXERCISES: { [K in AnyControl["kind"]]?: Exercise<ControlOf<K>> } = {
  button: exerciseButton,
  pot: exercisePot,
  led: exerciseLed,
  encoder: exerciseEncoder,
  meter: exerciseMeter,
  ring: exerciseRing,
  lcd: exerciseLcd,
  digits: exerciseDigits,
  oled: exerciseOled,
  "motor-fader": exerciseFader,
};

function exerciseFor({ kind }: AnyControl): Exercise<AnyControl> | undefined {
  return EXERCISES[kind];
}

function mustAnswer(control: AnyControl): boolean {
  const exercise = exerciseFor(control);
  return exercise !== undefined && (exercise.isPossible?.(control) ?? true);
}

/** A profile's controls that must answer: a list for each kind of plain control, and one of assemblies. */
export function exercisable({ controls, assemblies = [] }: Profile): AnyControl[][] {
  const sample = controls.filter(({ isSpare }) => !isSpare);
  const byKind = Object.keys(EXERCISES).map((kind) => sample.filter((each) => each.kind === kind));
  return [...byKind, assemblies.filter(mustAnswer)].filter(({ length }) => length);
}

/** Works each of some controls once, there and back. */
export function exercisePlan(controls: readonly AnyControl[], holdMs: number): Plan {
  const plan = new PlanBuilder();
  for (const [index, control] of controls.entries()) {
    plan.nowUs = index * STAGGER_US;
    exerciseFor(control)?.write(plan, control, holdMs);
    plan.wait(holdMs);
  }
  return plan.build();
}
