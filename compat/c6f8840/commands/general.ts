import type { Use } from "../../use.ts";

const VERSION = /^\d+\.\d+\.\d+/;

export const givesHelpAndItsVersion: Use[] = [
  { line: "--version", says: VERSION },
  { line: "-V", says: VERSION },
  { line: "--help", says: /conform/ },
  { line: "help check", says: /--only/ },
  { line: "groove apply -h", says: /--swing/ },
];

export const refusesBadInput: Use[] = [
  {
    line: "groove list no-such-groove.json --json",
    code: 2,
    prints: { version: 1, verdict: "error", error: { kind: "input", problems: [{}] } },
  },
];
