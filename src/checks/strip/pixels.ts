import { controlsOf } from "../../profile/controls.ts";
import type { Led } from "../../profile/kinds/led.ts";
import type { Strip } from "../../profile/kinds/strip.ts";
import { bytesFor } from "../../wire/address.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { surveyLight } from "../surveys/light.ts";

const SLOW_HOLD_MS = 150;

export interface Pixels {
  pixels: Led[];
  /** Its first follows its message. */
  works: boolean;
  holdMs: number;
  bytes(pixel: Led, value: number): number[];
}

/** A strip's pixels, how long it takes over a message, and the form of off that it takes. */
export function* surveyStrip(context: CheckContext, { id }: Strip): Playing<Pixels> {
  const pixels = controlsOf(context.profile, "led", true).filter(({ group }) => group === id);
  const light = yield* surveyLight(context, pixels[0]);
  return {
    pixels,
    works: light.works,
    holdMs: light.works ? light.holdMs : SLOW_HOLD_MS,
    bytes: ({ follows }, value) =>
      value ? bytesFor(follows, value) : light.bytes(false).with(1, follows.number),
  };
}
