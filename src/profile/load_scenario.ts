// Reads a scenario, and its golden trace.

import { existsSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import type { SchemaObject } from "ajv";
import { readDocument } from "../files/document.ts";
import { InputError, type Place } from "../files/input_error.ts";
import { pathFrom } from "../files/paths.ts";
import { suggest } from "../files/suggest.ts";
import { validateTyped } from "../files/validate.ts";
import { FULL_COUNTS } from "../maths/counts.ts";
import { type Address, bytesFor, describeAddress, fullScale } from "../wire/address.ts";
import { fromHex } from "../wire/midi.ts";
import type { Profile } from "./profile.ts";
import { type GoldenEvent, MOST_STEPS, type Scenario, type Step } from "./scenario.ts";
import { readAddress, type WrittenMessage } from "./syntax/message.ts";
import {
  bytes,
  integer,
  list,
  message,
  MESSAGE_KINDS,
  middleC,
  number,
  object,
  text,
} from "./syntax/schema_parts.ts";

const duration = number(0, 600_000, "A time in milliseconds, up to 600000.");
const name = text("The name of a control of the profile.");
const value = {
  type: ["integer", "array", "string"],
  minimum: 0,
  maximum: 16383,
  pattern: "^(on|off)$",
  items: integer(0, 16383, "A value."),
  minItems: 2,
  maxItems: 2,
  description: 'A value, a range as in [120, 127], "on" or "off".',
};
const expectation: SchemaObject = {
  if: { type: "object" },
  then: {
    if: { required: ["light"] },
    then: object("A light, as in { light: drums-led, is: on }.", {
      light: name,
      is: { enum: ["on", "off", true, false], description: '"on" or "off".' },
    }, ["light", "is"]),
    else: message(MESSAGE_KINDS, { value }),
  },
  else: { const: "nothing", description: 'Expect a message, a light, or "nothing".' },
};

/** Each verb, and the keys that may stand beside it. */
const VERBS = {
  press: [],
  release: [],
  tap: ["for"],
  move: ["to", "over"],
  turn: ["by", "over"],
  send: [],
  wait: [],
  expect: ["within"],
  until: ["within"],
} as Record<string, string[]>;

const SCHEMA = object("A scenario is an object with steps: see docs/scenarios.md.", {
  version: { const: 1, description: "This linecheck reads scenarios of version 1." },
  name: text("Its name in reports; the default is the file's."),
  golden: text("The path of its golden trace, relative to this file."),
  toleranceMs: duration,
  middleC,

  steps: {
    ...list(
      `A list of 1 to ${MOST_STEPS} steps.`,
      object("A step, as in { press: drums }.", {
        press: name,
        release: name,
        tap: name,
        move: name,
        turn: name,
        send: {
          if: { type: "string" },
          then: bytes,
          else: message(MESSAGE_KINDS, {
            value: integer(0, 16383, "A value; the default is the highest."),
          }),
        },
        wait: duration,
        expect: expectation,
        until: expectation,
        within: duration,
        for: duration,
        over: duration,
        to: number(0, 100, "A place in percent of its travel."),
        by: integer(-1000, 1000, "Detents, clockwise."),
      }),
    ),
    minItems: 1,
    maxItems: MOST_STEPS,
  },
}, ["steps"]);

const GOLDEN = object("A golden trace, as linecheck check --update writes it.", {
  version: { const: 1, description: "This linecheck reads golden traces of version 1." },
  events: list("What the device did.", {
    ...object("An event.", {
      step: integer(1, MOST_STEPS, "A step, from 1."),
      afterMs: { type: "number" },
      midi: bytes,
      light: name,
      on: { type: "boolean" },
    }, ["step", "afterMs"]),
    oneOf: [{ required: ["midi"] }, { required: ["light", "on"] }],
  }),
}, ["version", "events"]);

type WrittenExpectation =
  | "nothing"
  | { light: string; is: string | boolean }
  | (WrittenMessage & { value?: number | [number, number] | "on" | "off" });
type WrittenStep = Partial<
  & Record<"press" | "release" | "tap" | "move" | "turn", string>
  & Record<"wait" | "within" | "for" | "over" | "to" | "by", number>
  & Record<"expect" | "until", WrittenExpectation>
  & { send: string | (WrittenMessage & { value?: number }) }
>;

function stepOf(written: WrittenStep, profile: Profile, place: () => Place): Step {
  const refuse = (cause: string, mend: string): Error =>
    new InputError({ ...place(), cause, mend });
  const keys = Object.keys(written);
  const does = keys.find((key) => key in VERBS);
  const stray = keys.find((key) => key !== does && !VERBS[does!]?.includes(key));
  if (!does || stray) {
    throw refuse(
      does ? `"${stray}" does not go with "${does}"` : "this step does nothing",
      `Start each step with a dash and one of ${Object.keys(VERBS).join(", ")}.`,
    );
  }
  const named = (kind: string, id: string): string => {
    const ids = [...profile.controls, ...profile.assemblies ?? []].filter((each) =>
      each.kind === kind
    ).map((each) => each.id);
    if (ids.includes(id)) return id;
    throw refuse(
      `${profile.name} has no ${kind} "${id}"`,
      ids.length ? suggest(id, ids) : "Add it to the profile.",
    );
  };
  const fitting = (at: Address, values: number[]): void => {
    if (values[0] > values.at(-1)! || values.at(-1)! > fullScale(at)) {
      throw refuse(
        `${describeAddress(at)} cannot be ${values.join(" to ")}`,
        `Go upwards, within 0 to ${fullScale(at)}.`,
      );
    }
  };
  const { send, wait, to, by, over = 0 } = written;
  if (does === "press" || does === "release") {
    return { does, control: named("button", written[does]!) };
  }
  if (does === "tap") {
    return { does, control: named("button", written.tap!), ms: written.for ?? 80 };
  }
  if (does === "move" || does === "turn") {
    if ((to ?? by) === undefined) {
      throw refuse(
        `"${does}" needs "${VERBS[does][0]}"`,
        does === "move" ? "Give a place in percent." : "Give a number of detents.",
      );
    }
    return does === "move"
      ? {
        does,
        control: named("pot", written.move!),
        to: Math.round(to! / 100 * FULL_COUNTS),
        ms: over,
      }
      : { does, control: named("encoder", written.turn!), to: by!, ms: over || 50 * Math.abs(by!) };
  }
  if (typeof send === "string") return { does: "send", bytes: fromHex(send) };
  if (send) {
    const { value = fullScale(readAddress(send)) } = send;
    fitting(readAddress(send), [value]);
    return { does: "send", bytes: bytesFor(readAddress(send), value) };
  }
  if (does !== "expect" && does !== "until") return { does: "wait", ms: wait! };

  const what = written[does]!;
  const ms = written.within ?? (does === "until" ? 5000 : 100);
  if (what === "nothing") {
    if (does === "until") throw refuse("it cannot wait until nothing", 'Use "expect: nothing".');
    return { does, what: { of: "nothing" }, ms };
  }
  if ("light" in what) {
    return {
      does,
      what: {
        of: "light",
        control: named("led", what.light),
        isLit: what.is === "on" || what.is === true,
      },
      ms,
    };
  }
  const at = readAddress(what);
  const top = fullScale(readAddress(what));
  const { value = [0, top] } = what;
  const values: [number, number] = value === "on"
    ? [1, top]
    : value === "off"
    ? [0, 0]
    : typeof value === "number"
    ? [value, value]
    : value;
  fitting(at, values);
  return { does, what: { of: "message", address: at, values }, ms };
}

/** @throws {InputError} */
export function loadScenario(file: string, profile: Profile, namedAt?: Place): Scenario {
  const document = readDocument(file, "scenario", namedAt);
  const { name = basename(file, extname(file)), steps, golden, toleranceMs = 5 } = validateTyped<
    { name?: string; steps: WrittenStep[]; golden?: string; toleranceMs?: number }
  >(document, SCHEMA);
  const goldenFile = golden && pathFrom(dirname(file), golden);
  const events = goldenFile && existsSync(goldenFile)
    ? validateTyped<{ events: GoldenEvent[] }>(readDocument(goldenFile, "golden trace"), GOLDEN)
      .events
    : undefined;
  return {
    name,
    file,
    steps: steps.map((step, index) =>
      stepOf(step, profile, () => document.placeOf(["steps", index]))
    ),
    ...(goldenFile && { golden: { file: goldenFile, toleranceMs, events } }),
  };
}
