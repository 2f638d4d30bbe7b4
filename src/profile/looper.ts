// A profile's `looper`, from how it is written to a set-up for the model.

import { dirname } from "node:path";
import type { Path } from "../files/document.ts";
import type { Place } from "../files/input_error.ts";
import { pathFrom } from "../files/paths.ts";
import { deviceFor } from "../looper/lpproj/devices.ts";
import { readLoopyProject } from "../looper/lpproj/project.ts";
import { beatsPerBarOf, namesOf, setupOf } from "../looper/lpproj/setup_of.ts";
import {
  type ClipState,
  type Condition,
  emptySetup,
  type Rule,
  type Setup,
  type Text,
} from "../looper/model/setup.ts";
import { LCD, lcdHeader } from "../wire/mackie.ts";
import { fromHex } from "../wire/midi.ts";
import { controlsOf, sentBy } from "./controls.ts";
import type { Control } from "./kinds/all.ts";
import { readBinding, readMenu, type WrittenBinding, type WrittenMenu } from "./looper_bindings.ts";
import { LooperNames, OBJECT_KINDS, type ObjectKind, type Source } from "./looper_names.ts";
import { addUsualBindings } from "./usual_bindings.ts";

type Quantize = "none" | "beat" | "bar" | number;

interface WrittenDisplay {
  offset?: number;
  header?: string;
  width: number;
}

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
  texts?: Record<string, { display?: WrittenDisplay }>;
  menus?: Record<string, WrittenMenu>;
  bindings?: WrittenBinding[];
  feedback?: WrittenRule[];
}

/** Builds a set-up, and refuses any name that leads nowhere. */
export class LooperReader {
  readonly setup: Setup = emptySetup();
  readonly #names: LooperNames;
  #beatsPerBar = 4;

  /** @throws {InputError} */
  constructor(
    written: WrittenLooper,
    controls: Control[],
    placeOf: (path: Path) => Partial<Place>,
  ) {
    const { setup } = this;
    this.#names = new LooperNames(setup, controls, placeOf);

    if (written.project) {
      this.#readProject(written);
    } else if (written.device) {
      const cause = "there is no project for a device to be in";
      throw this.#names.refuse(["device"], cause, 'Add "project", or remove "device".');
    }

    this.#readSettings(written);
    if (!written.project && !written.bindings && !written.menus) addUsualBindings(setup, controls);
    this.#readObjects(written);

    for (const [name, menu] of Object.entries(written.menus ?? {})) {
      setup.menus.push(readMenu(name, menu, this.#names));
    }
    this.#readBindings(written);

    const rules = written.feedback ?? [];
    setup.rules = rules.map((rule, index) => this.#readRule(rule, ["feedback", index]));
  }

  #readProject(written: WrittenLooper): void {
    const { setup } = this;
    const { controls, placeOf } = this.#names;

    const place = placeOf(["project"]) as Place;
    const project = readLoopyProject(pathFrom(dirname(place.file), written.project!), place);
    const sent = controls.flatMap(sentBy);
    const device = deviceFor(project, sent, written.device, placeOf(["device"]));
    Object.assign(setup, setupOf(project, device.id), { project: project.file, device: device.id });

    // Each assumption ends in the setting that would settle it.
    const isSettled = (text: string): boolean =>
      Object.keys(written).some((key) => text.endsWith(`"${key}".`));
    setup.assumptions = setup.assumptions.filter((text) => !isSettled(text));
    if (device.assumption) setup.assumptions.push(device.assumption);

    this.#names.aliases = new Map([...namesOf(project)].map(([id, name]) => [`#${id}`, name]));
    this.#beatsPerBar = beatsPerBarOf(project);
  }

  #readSettings(written: WrittenLooper): void {
    const { setup } = this;
    this.#beatsPerBar = written.beatsPerBar ?? this.#beatsPerBar;

    setup.tempo = written.tempo ?? setup.tempo;
    setup.holdMs = written.holdMs ?? setup.holdMs;
    setup.doubleTapMs = written.doubleTapMs ?? setup.doubleTapMs;
    setup.recordsIfEmpty = written.recordIfEmpty ?? setup.recordsIfEmpty;
    if (written.quantize !== undefined) setup.quantizeBeats = this.#beatsOf(written.quantize);
  }

  #beatsOf(quantize: Quantize = "none"): number {
    if (typeof quantize === "number") return quantize;
    return { none: 0, beat: 1, bar: this.#beatsPerBar }[quantize];
  }

  #readObjects({ clips = {}, widgets = {}, texts = {} }: WrittenLooper): void {
    for (const [name, { feedback, ...settings }] of Object.entries(clips)) {
      const address = feedback && this.#names.lightAddress(feedback, ["clips", name, "feedback"]);
      const clip = this.#findOrAdd("clips", name, { state: "stopped" });
      Object.assign(clip, settings, address && { feedback: address });
    }

    for (const [name, settings] of Object.entries(widgets)) {
      const widget = this.#findOrAdd("widgets", name, { value: 0 });
      Object.assign(widget, settings);
    }

    for (const [name, written] of Object.entries(texts)) {
      const path = ["texts", name, "display"];
      const display = written.display && this.#readDisplay(written.display, path);
      const text = this.#findOrAdd("texts", name, {});
      Object.assign(text, display && { display });
    }
  }

  /** The object that the project has already, or else a new one. */
  #findOrAdd<K extends ObjectKind>(
    kind: K,
    writtenName: string,
    defaults: Omit<Setup[K][number], "name">,
  ): { name: string } {
    const name = this.#names.withoutAlias(writtenName);
    const hasName = (object: { name: string }): boolean => object.name === name;

    const otherKind = OBJECT_KINDS.find((each) => each !== kind && this.setup[each].some(hasName));
    if (otherKind) {
      const cause = `"${name}" is already among the ${otherKind}`;
      throw this.#names.refuse([kind, writtenName], cause, "Give each its own name.");
    }

    const objects: { name: string }[] = this.setup[kind];
    const found = objects.find(hasName);
    if (found) return found;

    const added = { name, ...defaults };
    objects.push(added);
    return added;
  }

  #readDisplay(written: WrittenDisplay, path: Path): Text["display"] {
    const { offset, header, width } = written;
    const key = this.#names.oneKeyOf(written, ["offset", "header"], path, "a display");
    if (key === "header") return { header: fromHex(header!), width };

    if (offset! + width > LCD.characters) {
      const cause = `this runs past the LCD's ${LCD.characters} characters`;
      throw this.#names.refuse(path, cause, "Lessen its offset or its width.");
    }
    return { header: lcdHeader(offset!), width };
  }

  /** The looper's own `defer` holds for the bindings that it has already, and is the default of the rest. */
  #readBindings({ bindings, defer }: WrittenLooper): void {
    const { setup } = this;
    for (const binding of setup.bindings) {
      if (binding.kind === "message" && defer !== undefined) binding.defers = defer;
    }

    bindings?.forEach((binding, index) => {
      setup.bindings.push(readBinding({ defer, ...binding }, ["bindings", index], this.#names));
    });
  }

  #readRule(written: WrittenRule, path: Path): Rule {
    const names = this.#names;
    const kind = names.oneKeyOf(written, ["enter", "leave", "above", "below"], path, "a rule");
    const when = kind === "enter" || kind === "leave"
      ? { kind, condition: written[kind]! }
      : { kind, threshold: written[kind]! };

    const leds = controlsOf({ controls: names.controls }, "led", true);
    const ledsById = new Map(leds.map((led) => [led.id, led]));
    const led = names.choose(written.light, ledsById, "LED", [...path, "light"]);

    const watchedKind = "condition" in when ? "clips" : "widgets";
    const watch = names.objectName(written.watch, [watchedKind], [...path, "watch"]);

    const styles = new Map(led.styles?.map((style) => [style.name, style]));
    const style = names.choose(written.show, styles, `style of ${led.id} called`, [
      ...path,
      "show",
    ]);

    return {
      watch,
      when,
      light: led.id,
      follows: led.follows,
      style,
      quantizeBeats: this.#beatsOf(written.quantize),
      priority: written.priority ?? 0,
    };
  }
}
