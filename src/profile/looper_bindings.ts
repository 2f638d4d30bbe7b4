// A looper's bindings, menus and their actions, from how they are written.

import type { Path } from "../files/document.ts";
import { suggest } from "../files/suggest.ts";
import { type Action, type Binding, describeAction, type Menu } from "../looper/model/setup.ts";
import { fromHex } from "../wire/midi.ts";
import type { LooperNames, ObjectKind, Source } from "./looper_names.ts";
import { ACTION_KEYS, GESTURE_KEYS } from "./looper_schema.ts";

type GestureKey = keyof typeof GESTURE_KEYS;

type WrittenAction = Partial<Record<(typeof ACTION_KEYS)[number], string>> & {
  to?: string | number;
  range?: [number, number];
};

export type WrittenBinding = Partial<Record<GestureKey, Source>> & {
  after?: string;
  event?: string;
  defer?: boolean;
  do: WrittenAction | WrittenAction[];
};

export interface WrittenMenu {
  open: Source;
  turn: Source;
  relative?: boolean;
  items: WrittenAction[];
}

const CLIP_EVENTS = ["Play", "Stop", "Record", "Clear"];
const WIDGET_EVENTS = ["Press", "Value", "Select#0"];

/** A key that this kind of action does not take. */
function strayKeyOf({ to, range }: WrittenAction, kind: string): string | undefined {
  if (kind === "set") return undefined;
  if (range) return "range";
  return to !== undefined && kind !== "text" ? "to" : undefined;
}

function readSetAction(written: WrittenAction, path: Path, names: LooperNames): Action {
  const { to, range } = written;
  if (to !== undefined && !(typeof to === "number" && to >= 0 && to <= 1)) {
    const cause = `a widget cannot be set to ${to}`;
    throw names.refuse([...path, "to"], cause, "Give a number from 0 to 1.");
  }

  return {
    kind: "set",
    target: names.objectName(written.set!, ["widgets"], [...path, "set"]),
    ...(to !== undefined && { to }),
    ...(range && { range }),
  };
}

function readAction(written: WrittenAction, path: Path, names: LooperNames): Action {
  const kind = names.oneKeyOf(written, ACTION_KEYS, path, "an action");
  const stray = strayKeyOf(written, kind);
  if (stray) throw names.refuse([...path, stray], `"${kind}" takes no "${stray}"`, "Remove it.");

  const targetAmong = (objects: ObjectKind): string =>
    names.objectName(written[kind]!, [objects], [...path, kind]);

  switch (kind) {
    case "send":
      return { kind, bytes: fromHex(written.send!) };
    case "press":
      return { kind: "trigger", target: targetAmong("widgets"), event: "Press" };
    case "set":
      return readSetAction(written, path, names);
    case "text":
      if (written.to === undefined) {
        throw names.refuse(path, '"text" needs "to"', "Add the new text.");
      }
      return { kind, target: targetAmong("texts"), to: String(written.to) };
    default:
      return { kind, target: targetAmong("clips") };
  }
}

function readActions(written: WrittenBinding["do"], path: Path, names: LooperNames): Action[] {
  if (!Array.isArray(written)) return [readAction(written, path, names)];
  return written.map((action, index) => readAction(action, [...path, index], names));
}

function verifyEvent(event: string, object: string, path: Path, names: LooperNames): void {
  const isClip = names.setup.clips.some(({ name }) => name === object);
  const known = isClip ? CLIP_EVENTS : WIDGET_EVENTS;

  const wanted = event.toLowerCase().replace(/#\d+$/, "#0");
  if (known.some((each) => each.toLowerCase() === wanted)) return;

  const cause = `a ${isClip ? "clip" : "widget"} has no event "${event}"`;
  throw names.refuse(path, cause, suggest(event, known));
}

/** @throws {InputError} */
export function readBinding(written: WrittenBinding, path: Path, names: LooperNames): Binding {
  const gestures = Object.keys(GESTURE_KEYS) as GestureKey[];
  const key = names.oneKeyOf(written, [...gestures, "after"], path, "a binding");
  const actions = readActions(written.do, [...path, "do"], names);

  const { event, defer } = written;
  if ((key === "after") !== (event !== undefined)) {
    const mend = 'Write { "after": "Drums", "event": "Play", "do": … }.';
    throw names.refuse(path, '"after" and "event" go together', mend);
  }

  if (key === "after") {
    const object = names.objectName(written.after!, ["clips", "widgets"], [...path, key]);
    verifyEvent(event!, object, [...path, "event"], names);
    return { kind: "event", object, event: event!, actions };
  }

  return {
    kind: "message",
    address: names.inputAddress(written[key]!, [...path, key]),
    gesture: GESTURE_KEYS[key],
    ...(defer && { defers: true }),
    actions,
  };
}

/** @throws {InputError} */
export function readMenu(name: string, written: WrittenMenu, names: LooperNames): Menu {
  const path = ["menus", name];
  const open = names.inputAddress(written.open, [...path, "open"]);
  const turn = names.inputAddress(written.turn, [...path, "turn"]);
  const actions = readActions(written.items, [...path, "items"], names);

  if (open.kind === "program") {
    const cause = "a program change has no release, so it cannot open a menu";
    throw names.refuse([...path, "open"], cause, "Use a note or a CC.");
  }

  const items = actions.map((action) => ({ name: describeAction(action), action }));
  return { name, open, turn, isRelative: written.relative ?? false, items };
}
