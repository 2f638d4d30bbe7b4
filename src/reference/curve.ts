/** The value at a share of a pot's travel, on straight lines between some points. */
export function valueOnCurve(curve: readonly [number, number][], percent: number): number {
  const within = Math.max(0, Math.min(100, percent));
  const next = Math.max(1, curve.findIndex(([at]) => at >= within));
  const [fromAt, from] = curve[next - 1];
  const [toAt, to] = curve[next];
  return from + (to - from) * (within - fromAt) / (toAt - fromAt);
}
