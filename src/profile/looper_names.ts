// What the names in a profile's `looper` lead to.

import type { Path } from "../files/document.ts";
import { InputError, type Place } from "../files/input_error.ts";
import { suggest } from "../files/suggest.ts";
import type { Setup } from "../looper/model/setup.ts";
import type { Address } from "../wire/address.ts";
import { isInput, ownAddress } from "./controls.ts";
import type { Control } from "./kinds/all.ts";
import { readAddress, type WrittenMessage } from "./syntax/message.ts";
import { MESSAGE_KINDS } from "./syntax/schema_parts.ts";

/** A control's name, or a message. */
export type Source = string | WrittenMessage;

export const OBJECT_KINDS = ["clips", "widgets", "texts"] as const;
export type ObjectKind = (typeof OBJECT_KINDS)[number];

/** Looks names up among a set-up's objects and a profile's controls, and refuses any that leads nowhere. */
export class LooperNames {
  /** A project's objects can also be named by their ids: "#8". */
  aliases = new Map<string, string>();

  constructor(
    readonly setup: Setup,
    readonly controls: Control[],
    readonly placeOf: (path: Path) => Partial<Place>,
  ) {}

  refuse(path: Path, cause: string, mend: string): InputError {
    return new InputError({ ...this.placeOf(path), cause, mend });
  }

  /** Which of some keys is written. @throws {InputError} unless just one is. */
  oneKeyOf<K extends string>(written: object, keys: readonly K[], path: Path, what: string): K {
    const given = keys.filter((key) => Object.hasOwn(written, key));
    if (given.length === 1) return given[0];

    const found = given.map((key) => `"${key}"`).join(" and ") || "nothing to say what it is";
    throw this.refuse(path, `${what} has ${found}`, `Give exactly one of: ${keys.join(", ")}.`);
  }

  /** @throws {InputError} for a name that is not among the choices. */
  choose<T>(name: string, choices: Map<string, T>, what: string, path: Path): T {
    if (choices.has(name)) return choices.get(name)!;

    const mend = choices.size ? suggest(name, [...choices.keys()]) : "Declare it first.";
    throw this.refuse(path, `there is no ${what} "${name}"`, mend);
  }

  withoutAlias(written: string): string {
    return this.aliases.get(written) ?? written;
  }

  /** The name of an object that the set-up has. @throws {InputError} */
  objectName(written: string, among: ObjectKind[], path: Path): string {
    const names = among.flatMap((kind) => this.setup[kind].map(({ name }) => name));
    const choices = new Map(names.map((name) => [name, name]));
    const what = among.map((kind) => kind.slice(0, -1)).join(" or ");
    return this.choose(this.withoutAlias(written), choices, what, path);
  }

  /** A message, or what a button or pot sends. @throws {InputError} */
  inputAddress(source: Source, path: Path): Address {
    return this.#address(source, this.controls.filter(isInput), "button or pot", path);
  }

  /** A message, or what an LED follows. @throws {InputError} */
  lightAddress(source: Source, path: Path): Address {
    const lights = this.controls.filter((control) => !isInput(control));
    return this.#address(source, lights, "LED", path);
  }

  #address(source: Source, controls: Control[], what: string, path: Path): Address {
    if (typeof source !== "string") {
      this.oneKeyOf(source, MESSAGE_KINDS, path, "a message");
      return readAddress(source);
    }

    const addresses = new Map(controls.map((control) => [control.id, ownAddress(control)]));
    return this.choose(source, addresses, what, path);
  }
}
