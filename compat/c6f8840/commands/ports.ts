import type { Use } from "../../use.ts";

const RIG_ERROR = { verdict: "error", error: { kind: "rig" } };

export const listsPorts: Use[] = [
  { line: "ports --json", says: /"system":/, prints: { version: 1, serial: {} } },
];

export const blamesTheRigForAMissingPort: Use[] = [
  { line: "learn --serial ./no-such-port --baud 9600 --json", code: 3, prints: RIG_ERROR },
  { line: "learn --midi no-such-port --json", code: 3, prints: RIG_ERROR },
];
