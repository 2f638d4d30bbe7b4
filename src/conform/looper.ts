import { InputError } from "../files/input_error.ts";
import { Looper } from "../looper/model/looper.ts";
import type { LogEntry } from "../looper/model/timeline.ts";
import { LooperReader, type WrittenLooper } from "../profile/looper.ts";
import { LOOPER } from "../profile/looper_schema.ts";
import { readControls, type WrittenEntry } from "../profile/read_controls.ts";
import { CONTROL } from "../profile/schema.ts";
import { type Fields, fromHex, type GoldenKind, HEX, listOf, pairOf, whole } from "./kind.ts";

interface Given {
  looper: WrittenLooper;
  controls?: Record<string, WrittenEntry>;
  midi: [atMs: number, hex: string][];
  untilMs: number;
}

/** The kinds of line that can be seen from outside a looper. */
const SEEN = ["clip", "guard", "menu", "send", "show", "text", "value"];
const TIME = whole(0, 3_600_000);

function logOf(input: Fields): LogEntry[] {
  const given = input as unknown as Given;
  const { controls } = readControls(given.controls ?? {}, () => ({ file: "" }));
  const refuse = (cause: string): InputError => new InputError({ cause, mend: "" });
  if (given.looper.project) throw refuse("a case cannot name a project");
  if (given.midi.some(([atMs], index) => atMs > (given.midi[index + 1]?.[0] ?? given.untilMs))) {
    throw refuse("its times are not in order");
  }
  const looper = new Looper(new LooperReader(given.looper, controls, () => ({})).setup);
  for (const [atMs, hex] of given.midi) {
    looper.timeline.advance(atMs);
    looper.receiveBytes([...fromHex(hex)]);
  }
  looper.timeline.advance(given.untilMs);
  return looper.timeline.log;
}

/** What a looper does with timed messages. At one time, the lines of different things may come in any order. */
export const looper: GoldenKind = {
  inputs: { looper: LOOPER, midi: listOf(pairOf(TIME, HEX)), untilMs: TIME },
  options: { controls: { type: "object", additionalProperties: CONTROL } },
  outputs: {
    log: listOf({
      type: "array",
      minItems: 4,
      maxItems: 4,
      description: "A line is [time, kind, name, what].",
    }),
  },
  isDerived: true,
  normal(answer) {
    if (!Array.isArray(answer.log) || !answer.log.every(Array.isArray)) return answer;
    const lines = (answer.log as LogEntry[]).filter(([, kind]) => SEEN.includes(kind))
      .map((
        [atMs, kind, name, what],
      ): LogEntry => [
        atMs,
        kind,
        name,
        kind === "send" ? String(what).replaceAll(" ", "").toLowerCase() : what,
      ]);
    const keyOf = ([, kind, name, what]: LogEntry): string =>
      `${kind} ${kind === "send" ? String(what).slice(1, 4) : name}`;
    return {
      ...answer,
      log: lines.sort((a, b) =>
        a[0] - b[0] || Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))
      ),
    };
  },
  contradiction(input) {
    try {
      return void logOf(input);
    } catch (error) {
      if (error instanceof InputError) return error.problems[0].cause;
      throw error;
    }
  },
  reference: (input) => ({ log: logOf(input) }),
};
