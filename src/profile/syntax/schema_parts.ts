import type { SchemaObject } from "ajv";
import { MACKIE_NAMES } from "../../wire/mackie.ts";

// A description is shown twice: by editors, and as the mend when its value is wrong.

export const integer = (minimum: number, maximum: number, description: string): SchemaObject => ({
  type: "integer",
  minimum,
  maximum,
  description,
});
export const text = (description: string): SchemaObject => ({
  type: "string",
  minLength: 1,
  description,
});
export const flag = (description: string): SchemaObject => ({ type: "boolean", description });
export const choice = (values: string[], description: string): SchemaObject => ({
  enum: values,
  description,
});

export function object(
  description: string,
  properties: Record<string, SchemaObject>,
  required: string[] = [],
): SchemaObject {
  return { type: "object", description, properties, required, additionalProperties: false };
}

export const channel: SchemaObject = integer(
  1,
  16,
  "Channels count from 1 to 16, and the default is 1.",
);

export const middleC: SchemaObject = choice(
  ["C3", "C4"],
  "The name of note 60, for notes that are given by name; the default is C4.",
);

export const MESSAGES = {
  note: integer(
    0,
    127,
    'A note is a number from 0 to 127, or a name such as "C#4"; middle C is 60.',
  ),
  cc: integer(0, 127, "A controller is a number from 0 to 127."),
  program: integer(0, 127, "A program is a number from 0 to 127, as on the wire."),
  cc14: integer(0, 31, "A 14-bit CC is named by its coarse controller, 0 to 31."),
  nrpn: integer(0, 16383, "An NRPN is a number from 0 to 16383."),
  pitchBend: { const: true, description: 'Write "pitchBend": true.' },
};

/** The keys that name a message in `sends`, `follows`, `also` and `startup`. */
export const MESSAGE_KINDS = Object.keys(MESSAGES) as (keyof typeof MESSAGES)[];

export function message(
  kinds: typeof MESSAGE_KINDS,
  more: Record<string, SchemaObject> = {},
): SchemaObject {
  const names = [...MACKIE_NAMES].filter(([, { kind }]) => kinds.includes(kind)).map(([name]) =>
    name
  );
  return {
    ...object(`Name one of ${kinds.join(", ")}, as in { "cc": 20, "channel": 1 }.`, {
      ...Object.fromEntries(kinds.map((kind) => [kind, MESSAGES[kind]])),
      ...(names.length &&
        { mackie: choice(names, 'A Mackie Control name, such as "play" or "mute-1".') }),
      channel,
      ...more,
    }),
    oneOf: [...kinds, "mackie"].map((kind) => ({ required: [kind] })),
  };
}

export const number = (minimum: number, maximum: number, description: string): SchemaObject => ({
  type: "number",
  minimum,
  maximum,
  description,
});

/** An object whose keys are names that the user chooses. */
export function byName(description: string, each: SchemaObject): SchemaObject {
  return { type: "object", description, additionalProperties: each };
}

/** The settings of each kind of something, and those that it must have. */
export type Kinds = Record<string, { settings: Record<string, SchemaObject>; required: string[] }>;

export const list = (description: string, items: SchemaObject): SchemaObject => ({
  type: "array",
  description,
  items,
});

export const pin: SchemaObject = {
  type: ["string", "integer"],
  description:
    'A pin is named as on the board: "D2", 2, "A0" or "GP2"; on a part, "mux/3"; or on I²C, "neokey@0x30/0".',
};

export const color: SchemaObject = {
  type: "string",
  pattern: "^(#|0[xX])?[0-9a-fA-F]{6}$",
  description: 'A colour is six hex digits in quotes, as in "#ff8000".',
};

export const bytes: SchemaObject = {
  type: "string",
  pattern: "^ *([0-9a-fA-F]{2} *)+$",
  description: 'Write bytes in hex and in quotes, as in "B0 14 7F".',
};

export const sample: SchemaObject = {
  type: ["integer", "string"],
  minimum: 1,
  pattern: "^all$",
  description: 'How many of its members the long checks try: a number, or "all".',
};

/** A list of exactly two. */
export function pair(description: string, items: SchemaObject): SchemaObject {
  return { ...list(description, items), minItems: 2, maxItems: 2 };
}
