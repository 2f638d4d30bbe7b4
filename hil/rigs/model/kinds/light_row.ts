import type { LightRow } from "../../../../src/profile/kinds/light_row.ts";
import { terminalId } from "../../../../src/profile/kinds/terminal.ts";
import type { Loop } from "./loop.ts";

/** Gives the function that shows which lights of a meter or a ring are lit. */
export function lightsOf(loop: Loop, row: LightRow): (lit: boolean[], isExtraLit: boolean) => void {
  const shown = new Set<string>();

  const show = (name: string | number, isLit: boolean): void => {
    const control = terminalId(row, name);
    if (isLit === shown.has(control)) return;

    if (isLit) shown.add(control);
    else shown.delete(control);
    loop.observe({ kind: "light", atUs: loop.nowUs, control, level: Number(isLit) });
  };

  return (lit, isExtraLit) => {
    lit.forEach((isLit, index) => show(index + 1, isLit));
    if (row.extra) show("extra", isExtraLit);
  };
}
