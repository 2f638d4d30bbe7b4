import { type Finding, notMeasured } from "../result/finding.ts";
import type { CheckResult } from "../result/result.ts";

export const ACCEPT = "If that is meant, make this run the baseline.";

export const nameOf = ({ check, control }: CheckResult): string =>
  control ? `${check} ${control}` : check;

export const isMeasured = ({ status }: CheckResult): boolean =>
  status !== "skip" && status !== "error";

export const orElse = (findings: Finding[], tried: number, clean: string): Finding[] =>
  findings.length ? findings : [
    tried
      ? { status: "pass", message: clean }
      : notMeasured("the two runs have nothing of this kind in common"),
  ];

export interface Pair {
  before: CheckResult;
  after: CheckResult;
}
