import { count, ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { observed, type Trace } from "../../trace/trace.ts";

/** The failure for firmware that reset from `fromUs` on, or that halted and stayed so. */
export function crashIn(trace: Trace, fromUs = 0): Finding | undefined {
  const everyReset = observed(trace, "reset");
  const resets = everyReset.filter(({ atUs }) => atUs >= fromUs);
  const halt = observed(trace, "halt")
    .find(({ atUs }) => !everyReset.some((reset) => reset.atUs >= atUs));
  const first = resets.at(0) ?? halt;
  if (!first) return undefined;
  const when = trace.uptimeUs === undefined
    ? `${ms((first.atUs - trace.startUs) / 1000)} after power-on`
    : `${ms(first.atUs / 1000)} or more into a plan`;
  const isReset = first.kind === "reset";
  const figures = {
    measurements: { resets: resets.length, halts: halt ? 1 : 0 },
    evidence: { trace, markUs: first.atUs, fromUs: first.atUs - 100_000 },
  };
  if (!isReset && first.isScript) {
    return {
      status: "fail",
      message: `the script stopped ${when}: ${first.cause}`,
      mend: "Mend the script at that place: a board stays dead until it is reset.",
      ...figures,
    };
  }
  return {
    status: "fail",
    message: isReset
      ? `the firmware reset ${
        resets.length > 9 ? "again and again" : count(resets.length, "time")
      }, first ${when}: ${first.cause}`
      : `the firmware hung ${when}: ${first.cause}`,
    mend: `Find what it does just before it ${isReset ? "resets" : "hangs"}; ` +
      "avr-addr2line -e on the .elf turns an address into a source line.",
    ...figures,
  };
}
