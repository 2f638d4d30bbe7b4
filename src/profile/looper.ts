// A profile's `looper`, from how it is written to a set-up for the model.

import { dirname } from "node:path";
import type { Path } from "../files/document.ts";
import { InputError, type Place } from "../files/input_error.ts";
import { pathFrom } from "../files/paths.ts";
import { suggest } from "../files/suggest.ts";
import { deviceFor } from "../looper/lpproj/devices.ts";
import { readLoopyProject } from "../looper/lpproj/project.ts";
import { beatsPerBarOf, namesOf, setupOf } from "../looper/lpproj/setup_of.ts";
import {
  type Action,
  type Binding,
  type ClipState,
  type Condition,
  describeAction,
  emptySetup,
  type Rule,
  type Setup,
} from "../looper/model/setup.ts";
import type { Address } from "../wire/address.ts";
import { LCD, lcdHeader } from "../wire/mackie.ts";
import { fromHex } from "../wire/midi.ts";
import { controlsOf, isInput, ownAddress, sentBy } from "./controls.ts";
import type { Control } from "./kinds/all.ts";
import { ACTION_KEYS, GESTURE_KEYS } from "./looper_schema.ts";
import { readAddress, type WrittenMessage } from "./syntax/message.ts";
import { MESSAGE_KINDS } from "./syntax/schema_parts.ts";
import { addUsualBindings } from "./usual_bindings.ts";

type Source = string | WrittenMessage;
type Quantize = "none" | "beat" | "bar" | number;
type GestureKey = keyof typeof GESTURE_KEYS;
type Kind = "clips" | "widgets" | "texts";

export type WrittenAction = Partial<Record<(typeof ACTION_KEYS)[number], string>> & {
  to?: string | number;
  range?: [number, number];
};
type WrittenBinding = Partial<Record<GestureKey, Source>> & {
  after?: string;
  event?: string;
  defer?: boolean;
  do: WrittenAction | WrittenAction[];
};
type WrittenRule = Record<"watch" | "light" | "show", string> & {
  enter?: Condition;
  leave?: Condition;
  above?: number;
  below?: number;
  quantize?: Quantize;
  priority?: number;
};

export interface WrittenLooper extends Partial<Pick<Setup, "tempo" | "holdMs" | "doubleTapMs">> {
  project?: string;
  device?: string;
  defer?: boolean;
  beatsPerBar?: number;
  quantize?: Quantize;
  recordIfEmpty?: boolean;
  clips?: Record<string, { state?: ClipState; feedback?: Source }>;
  widgets?: Record<string, { value?: number; steps?: number }>;
  texts?: Record<string, { display?: { offset?: number; header?: string; width: number } }>;
  menus?: Record<
    string,
    { open: Source; turn: Source; relative?: boolean; items: WrittenAction[] }
  >;
  bindings?: WrittenBinding[];
  feedback?: WrittenRule[];
}

const CLIP_EVENTS = ["Play", "Stop", "Record", "Clear"];

/** Builds a set-up, and refuses any name that leads nowhere. */
export class LooperReader {
  readonly setup: Setup = emptySetup();
  readonly #controls: Control[];
  readonly #placeOf: (path: Path) => Partial<Place>;
  /** A project's objects can also be named by their ids: "#8". */
  #aliases = new Map<string, string>();
  #beatsPerBar = 4;

  /** @throws {InputError} */
  constructor(
    written: WrittenLooper,
    controls: Control[],
    placeOf: (path: Path) => Partial<Place>,
  ) {
    this.#controls = controls;
    this.#placeOf = placeOf;
    const { setup } = this;
    if (written.project) this.#takeProject(written);
    else if (written.device) {
      throw this.#refuse(
        ["device"],
        "there is no project for a device to be in",
        'Add "project", or remove "device".',
      );
    }
    this.#beatsPerBar = written.beatsPerBar ?? this.#beatsPerBar;
    for (const key of ["tempo", "holdMs", "doubleTapMs"] as const) {
      setup[key] = written[key] ?? setup[key];
    }
    setup.recordsIfEmpty = written.recordIfEmpty ?? setup.recordsIfEmpty;
    if (written.quantize !== undefined) setup.quantizeBeats = this.#beats(written.quantize);
    if (!written.project && !written.bindings && !written.menus) addUsualBindings(setup, controls);
    this.#takeObjects(written);
    for (const [name, menu] of Object.entries(written.menus ?? {})) {
      const [open, turn] = (["open", "turn"] as const).map((key) =>
        this.#address(menu[key], ["menus", name, key])
      );
      const items = menu.items.map((item, index) =>
        this.action(item, ["menus", name, "items", index])
      ).map((action) => ({ name: describeAction(action), action }));
      if (open.kind === "program") {
        throw this.#refuse(
          ["menus", name, "open"],
          "a program change has no release, so it cannot open a menu",
          "Use a note or a CC.",
        );
      }
      setup.menus.push({ name, open, turn, isRelative: menu.relative ?? false, items });
    }
    for (const binding of setup.bindings) {
      if (binding.kind === "message" && written.defer !== undefined) binding.defers = written.defer;
    }
    written.bindings?.forEach((each, index) =>
      setup.bindings.push(this.#binding({ defer: written.defer, ...each }, ["bindings", index]))
    );
    setup.rules = (written.feedback ?? []).map((each, index) =>
      this.#rule(each, ["feedback", index])
    );
  }

  action(written: WrittenAction, path: Path): Action {
    const kind = this.#oneOf(written, ACTION_KEYS, path, "an action");
    const { to, range } = written;
    const target = (among: Kind): string => this.#name(written[kind]!, [among], [...path, kind]);
    const spare = range && kind !== "set"
      ? "range"
      : to !== undefined && kind !== "set" && kind !== "text"
      ? "to"
      : undefined;
    if (spare) throw this.#refuse([...path, spare], `"${kind}" takes no "${spare}"`, "Remove it.");
    if (kind === "send") return { kind, bytes: fromHex(written.send!) };
    if (kind === "press") return { kind: "trigger", target: target("widgets"), event: "Press" };
    if (kind === "text") {
      if (to === undefined) throw this.#refuse(path, '"text" needs "to"', "Add the new text.");
      return { kind, target: target("texts"), to: String(to) };
    }
    if (kind !== "set") return { kind, target: target("clips") };
    if (to !== undefined && !(typeof to === "number" && to >= 0 && to <= 1)) {
      throw this.#refuse(
        [...path, "to"],
        `a widget cannot be set to ${to}`,
        "Give a number from 0 to 1.",
      );
    }
    return {
      kind,
      target: target("widgets"),
      ...(to !== undefined && { to }),
      ...(range && { range }),
    };
  }

  #refuse(path: Path, cause: string, mend: string): InputError {
    return new InputError({ ...this.#placeOf(path), cause, mend });
  }

  #oneOf<K extends string>(written: object, keys: readonly K[], path: Path, what: string): K {
    const given = keys.filter((key) => Object.hasOwn(written, key));
    if (given.length === 1) return given[0];
    throw this.#refuse(
      path,
      `${what} has ${
        given.length ? given.map((key) => `"${key}"`).join(" and ") : "nothing to say what it is"
      }`,
      `Give exactly one of: ${keys.join(", ")}.`,
    );
  }

  #choose<T>(name: string, choices: Map<string, T>, what: string, path: Path): T {
    if (choices.has(name)) return choices.get(name)!;
    throw this.#refuse(
      path,
      `there is no ${what} "${name}"`,
      choices.size ? suggest(name, [...choices.keys()]) : "Declare it first.",
    );
  }

  #name(written: string, among: Kind[], path: Path): string {
    const names = new Map(
      among.flatMap((kind) => this.setup[kind].map(({ name }) => [name, name] as const)),
    );
    return this.#choose(
      this.#aliases.get(written) ?? written,
      names,
      among.map((kind) => kind.slice(0, -1)).join(" or "),
      path,
    );
  }

  #address(source: Source, path: Path, isLight = false): Address {
    if (typeof source !== "string") {
      this.#oneOf(source, MESSAGE_KINDS, path, "a message");
      return readAddress(source);
    }
    const fitting = this.#controls.filter((control) => isLight !== isInput(control));
    return this.#choose(
      source,
      new Map(fitting.map((each) => [each.id, ownAddress(each)])),
      isLight ? "LED" : "button or pot",
      path,
    );
  }

  #beats(quantize: Quantize = "none"): number {
    return typeof quantize === "number"
      ? quantize
      : { none: 0, beat: 1, bar: this.#beatsPerBar }[quantize];
  }

  #takeProject(written: WrittenLooper): void {
    const { project: path, device } = written;
    const place = this.#placeOf(["project"]) as Place;
    const project = readLoopyProject(pathFrom(dirname(place.file), path!), place);
    const chosen = deviceFor(
      project,
      this.#controls.flatMap(sentBy),
      device,
      this.#placeOf(["device"]),
    );
    Object.assign(this.setup, setupOf(project, chosen.id), {
      project: project.file,
      device: chosen.id,
    });
    // Each ends in the setting that would settle it.
    this.setup.assumptions = this.setup.assumptions.filter((text) =>
      !Object.keys(written).some((key) => text.endsWith(`"${key}".`))
    );
    if (chosen.assumption) this.setup.assumptions.push(chosen.assumption);
    this.#aliases = new Map([...namesOf(project)].map(([id, name]) => [`#${id}`, name]));
    this.#beatsPerBar = beatsPerBarOf(project);
  }

  #takeObjects({ clips = {}, widgets = {}, texts = {} }: WrittenLooper): void {
    const { setup } = this;
    /** One that the project has already, or else a new one. */
    const declare = <K extends Kind>(
      kind: K,
      written: string,
      fresh: Omit<Setup[K][number], "name">,
      given: object,
    ): void => {
      const name = this.#aliases.get(written) ?? written;
      const other = (["clips", "widgets", "texts"] as const).find((each) =>
        each !== kind && setup[each].some((object) => object.name === name)
      );
      if (other) {
        throw this.#refuse(
          [kind, written],
          `"${name}" is already among the ${other}`,
          "Give each its own name.",
        );
      }
      const all: { name: string }[] = setup[kind];
      Object.assign(
        all.find((each) => each.name === name) ?? all[all.push({ name, ...fresh }) - 1],
        given,
      );
    };
    for (const [name, { feedback, ...clip }] of Object.entries(clips)) {
      declare("clips", name, { state: "stopped" }, {
        ...clip,
        ...(feedback && { feedback: this.#address(feedback, ["clips", name, "feedback"], true) }),
      });
    }
    for (const [name, widget] of Object.entries(widgets)) {
      declare("widgets", name, { value: 0 }, widget);
    }
    for (const [name, { display }] of Object.entries(texts)) {
      const path = ["texts", name, "display"];
      const isMackie = display &&
        this.#oneOf(display, ["offset", "header"], path, "a display") === "offset";
      if (isMackie && display.offset! + display.width > LCD.characters) {
        throw this.#refuse(
          path,
          `this runs past the LCD's ${LCD.characters} characters`,
          "Lessen its offset or its width.",
        );
      }
      declare(
        "texts",
        name,
        {},
        display
          ? {
            display: {
              header: isMackie ? lcdHeader(display.offset!) : fromHex(display.header!),
              width: display.width,
            },
          }
          : {},
      );
    }
  }

  #binding(written: WrittenBinding, path: Path): Binding {
    const key = this.#oneOf(
      written,
      [...Object.keys(GESTURE_KEYS) as GestureKey[], "after"],
      path,
      "a binding",
    );
    const actions = [written.do].flat().map((each, index) =>
      this.action(each, [...path, "do", ...Array.isArray(written.do) ? [index] : []])
    );
    const { event, defer } = written;
    if ((key === "after") !== (event !== undefined)) {
      throw this.#refuse(
        path,
        '"after" and "event" go together',
        'Write { "after": "Drums", "event": "Play", "do": … }.',
      );
    }
    if (key !== "after") {
      return {
        kind: "message",
        address: this.#address(written[key]!, [...path, key]),
        gesture: GESTURE_KEYS[key],
        ...(defer && { defers: true }),
        actions,
      };
    }
    const object = this.#name(written.after!, ["clips", "widgets"], [...path, key]);
    const isClip = this.setup.clips.some(({ name }) => name === object);
    const known = isClip ? CLIP_EVENTS : ["Press", "Value", "Select#0"];
    if (!known.some((each) => each.toLowerCase() === event!.toLowerCase().replace(/#\d+$/, "#0"))) {
      throw this.#refuse(
        [...path, "event"],
        `a ${isClip ? "clip" : "widget"} has no event "${event}"`,
        suggest(event!, known),
      );
    }
    return { kind: "event", object, event: event!, actions };
  }

  #rule(written: WrittenRule, path: Path): Rule {
    const kind = this.#oneOf(written, ["enter", "leave", "above", "below"], path, "a rule");
    const when = kind === "enter" || kind === "leave"
      ? { kind, condition: written[kind]! }
      : { kind, threshold: written[kind]! };
    const leds = new Map(
      controlsOf({ controls: this.#controls }, "led", true).map((led) => [led.id, led]),
    );
    const { id, follows, styles = [] } = this.#choose(written.light, leds, "LED", [
      ...path,
      "light",
    ]);
    return {
      watch: this.#name(written.watch, ["condition" in when ? "clips" : "widgets"], [
        ...path,
        "watch",
      ]),
      when,
      light: id,
      follows,
      style: this.#choose(
        written.show,
        new Map(styles.map((style) => [style.name, style])),
        `style of ${id} called`,
        [...path, "show"],
      ),
      quantizeBeats: this.#beats(written.quantize),
      priority: written.priority ?? 0,
    };
  }
}
