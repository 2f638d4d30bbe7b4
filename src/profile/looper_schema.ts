import type { SchemaObject } from "ajv";
import { CLIP_STATES, CLIP_VERBS, CONDITIONS } from "../looper/model/setup.ts";
import {
  byName,
  bytes,
  channel,
  choice,
  flag,
  integer,
  list,
  MESSAGE_KINDS,
  MESSAGES,
  number,
  object,
  text,
} from "./syntax/schema_parts.ts";

export const GESTURE_KEYS = {
  tap: "tap",
  hold: "hold",
  doubleTap: "double-tap",
  release: "release",
  value: "value",
} as const;
export const ACTION_KEYS = [...CLIP_VERBS, "set", "press", "text", "send"] as const;

const level = number(0, 1, "A widget's value runs from 0 to 1.");
const words = { type: ["string", "number"], maxLength: 10_000, description: "Give the text." };
const quantize = {
  type: ["string", "number"],
  pattern: "^(none|beat|bar)$",
  minimum: 0,
  maximum: 256,
  description: 'Give "none", "beat", "bar", or a number of beats up to 256.',
};
const source = {
  ...object('Name a control, or a message as in { "cc": 20 }.', {
    ...Object.fromEntries(MESSAGE_KINDS.map((kind) => [kind, MESSAGES[kind]])),
    channel,
  }),
  type: ["string", "object"],
};

const action = object(
  'An action, as in { "toggle": "Drums" } or { "text": "title", "to": "Verse" }.',
  {
    ...Object.fromEntries(CLIP_VERBS.map((verb) => [verb, text("The name of a clip.")])),
    set: text("The name of a widget."),
    press: text("The name of a widget."),
    text: text("The name of a text widget."),
    send: bytes,
    to: { ...words, description: "The new text; or a widget's new value, from 0 to 1." },
    range: {
      ...list("The values for the lowest and the highest message, as in [1, 0].", level),
      minItems: 2,
      maxItems: 2,
    },
  },
);

const binding = object('A binding, as in { "tap": "drums", "do": { "toggle": "Drums" } }.', {
  ...Object.fromEntries(Object.keys(GESTURE_KEYS).map((key) => [key, source])),
  after: text("The name of the clip or widget whose event it follows."),
  event: text(
    'An event: "Play", "Stop", "Record" or "Clear" of a clip; "Press", "Value" or "Select#0" of a widget.',
  ),
  defer: flag(
    "On a hold or a double-tap: true if the tap is to wait until it is clear that this is not one.",
  ),
  do: { ...action, type: ["object", "array"], items: action },
}, ["do"]);

const rule = object(
  'A rule, as in { "watch": "Drums", "enter": "recording", "light": "drums-led", "show": "red" }.',
  {
    watch: text("The name of a clip or a widget."),
    enter: choice([...CONDITIONS], "The state that sets it off."),
    leave: choice([...CONDITIONS], "The state whose end sets it off."),
    above: level,
    below: level,
    light: text("The name of an LED of the profile."),
    show: text("The name of one of its styles."),
    quantize,
    priority: integer(-100, 100, "The highest is shown, from -100 to 100; the default is 0."),
  },
  ["watch", "light", "show"],
);

/** The schema of a profile's `looper`. */
export const LOOPER: SchemaObject = object(
  'The looper that it plays, as in { "project": "song.lpproj" }: see docs/looper.md.',
  {
    project: text("The path of a Loopy Pro project, relative to the profile."),
    device: text("The controller's name in that project, or a part of it."),
    defer: flag('true if its holds and double-taps have "Defer Other Actions" set.'),
    tempo: {
      ...number(0, 400, "Beats a minute, from 20 to 400; or 0 for no clock."),
      not: { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 20 },
    },
    beatsPerBar: integer(1, 32, "From 1 to 32; the default is 4."),
    quantize,
    holdMs: integer(200, 5000, "How long a hold takes, from 200 to 5000 ms; the default is 500."),
    doubleTapMs: integer(
      150,
      1000,
      "The wait for a second tap, from 150 to 1000 ms; the default is 250.",
    ),
    recordIfEmpty: flag("false if to toggle or to play an empty clip does nothing."),
    clips: byName(
      'Clips by name, as in { "Drums": { "state": "empty" } }.',
      object("A clip.", {
        state: choice([...CLIP_STATES], "Its state at first; the default is stopped."),
        feedback: source,
      }),
    ),
    widgets: byName(
      'Sliders, dials and buttons by name, as in { "Reverb": {} }.',
      object("A widget.", {
        value: level,
        steps: integer(2, 1024, "How many positions a stepped dial has, from 2 to 1024."),
      }),
    ),
    texts: byName(
      'Text widgets by name, as in { "title": {} }.',
      object("A text widget.", {
        display: object('Where it shows on the controller, as in { "offset": 0, "width": 16 }.', {
          offset: integer(0, 111, "Its place on a Mackie LCD, from 0 to 111."),
          header: {
            ...bytes,
            pattern: "^ *[fF]0( *[0-7][0-9a-fA-F])+ *$",
            description: 'The start of another display\'s SysEx, in hex, as in "F0 7D 01".',
          },
          width: integer(1, 1024, "How many characters it has, from 1 to 1024."),
        }, ["width"]),
      }),
    ),
    menus: byName(
      "Radial menus by name.",
      object('A menu has "open", "turn" and "items".', {
        open: source,
        turn: source,
        relative: flag("true if the turn sends steps: 1 for on, 127 for back."),
        items: {
          ...list("Its actions, from 1 to 128 of them.", action),
          minItems: 1,
          maxItems: 128,
        },
      }, ["open", "turn", "items"]),
    ),
    bindings: list("A list of bindings.", binding),
    feedback: list("A list of rules for state feedback.", rule),
  },
);
