import { count, ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { observed, type Trace } from "../../trace/trace.ts";

function timeInWords(trace: Trace, atUs: number): string {
  return trace.uptimeUs === undefined
    ? `${ms((atUs - trace.startUs) / 1000)} after power-on`
    : `${ms(atUs / 1000)} or more into a plan`;
}

function findTheLine(does: "resets" | "hangs"): string {
  return `Find what it does just before it ${does}; ` +
    "avr-addr2line -e on the .elf turns an address into a source line.";
}

/** The failure for firmware that reset from `fromUs` on, or that halted and stayed so. */
export function crashIn(trace: Trace, fromUs = 0): Finding | undefined {
  const everyReset = observed(trace, "reset");
  const resets = everyReset.filter(({ atUs }) => atUs >= fromUs);
  const halt = observed(trace, "halt")
    .find(({ atUs }) => !everyReset.some((reset) => reset.atUs >= atUs));
  const first = resets.at(0) ?? halt;
  if (!first) return undefined;

  const whenAndWhy = `${timeInWords(trace, first.atUs)}: ${first.cause}`;
  const failure = (message: string, mend: string): Finding => ({
    status: "fail",
    message,
    mend,
    measurements: { resets: resets.length, halts: halt ? 1 : 0 },
    evidence: { trace, markUs: first.atUs, fromUs: first.atUs - 100_000 },
  });

  if (first.kind === "reset") {
    const times = resets.length > 9 ? "again and again" : count(resets.length, "time");
    return failure(`the firmware reset ${times}, first ${whenAndWhy}`, findTheLine("resets"));
  }
  if (first.isScript) {
    const mend = "Mend the script at that place: a board stays dead until it is reset.";
    return failure(`the script stopped ${whenAndWhy}`, mend);
  }
  return failure(`the firmware hung ${whenAndWhy}`, findTheLine("hangs"));
}
