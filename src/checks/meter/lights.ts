import type { Meter } from "../../profile/kinds/meter.ts";
import type { Ring } from "../../profile/kinds/ring.ts";
import { terminalId } from "../../profile/kinds/terminal.ts";
import type { Cell } from "../../result/result.ts";
import { observed, type Trace } from "../../trace/trace.ts";
import { LEAST_CONTRAST, meanLevel } from "../surveys/light.ts";

/** A light is looked at for one period of the slowest PWM. */
export const LOOK_US = 20_000;

/** Tells which of a meter's or a ring's lights are lit just before a time. Its extra one is the last. */
export type Look = (atUs: number, forUs?: number) => boolean[];

/** A track that is not this one. */
export function otherTrack({ track }: Meter | Ring): number {
  return track % 8 + 1;
}

export function lookAt(trace: Trace, assembly: Meter | Ring): Look {
  const names = [
    ...Array.from({ length: assembly.length }, (_, index) => index + 1),
    ...assembly.extra ? ["extra"] : [],
  ];
  const lights = names.map((name) => observed(trace, "light", terminalId(assembly, name)));

  const brightest = lights.flat().reduce((most, { level }) => Math.max(most, level), 0);
  const half = Math.max(LEAST_CONTRAST, brightest / 2);
  return (atUs, forUs = LOOK_US) =>
    lights.map((levels) => meanLevel(levels, atUs - forUs, atUs) > half);
}

/** The highest that is lit, which serves for a bar and for a dot. */
export function heightOf({ length }: Meter, lit: boolean[]): number {
  return lit.slice(0, length).lastIndexOf(true) + 1;
}

export function drawn(lit: boolean[]): string {
  return lit.map((each) => each ? "●" : "○").join("");
}

export function cellOf(lit: boolean[], isWrong: boolean): Cell {
  return { text: drawn(lit), isWrong };
}
