import { fullScale, isFor, valueOf } from "../../wire/address.ts";
import type { MidiMessage } from "../../wire/midi.ts";
import type { Action, Menu } from "./setup.ts";
import type { Timeline } from "./timeline.ts";

/** A menu that is held open, turned and let go. A requested behaviour, not one of Loopy Pro's. */
export class RadialMenu {
  readonly #menu: Menu;
  readonly #timeline: Timeline;
  readonly #fire: (action: Action) => void;
  #isOpen = false;
  /** It opens on what was last chosen. */
  #index = 0;

  constructor(menu: Menu, timeline: Timeline, fire: (action: Action) => void) {
    this.#menu = menu;
    this.#timeline = timeline;
    this.#fire = fire;
  }

  /** Whether the message is the menu's, and so is for no binding. */
  takes(message: MidiMessage): boolean {
    const { open, turn } = this.#menu;
    if (isFor(open, message)) {
      this.#setOpen(valueOf(message) > 0);
      return true;
    }

    if (!this.#isOpen || !isFor(turn, message)) return false;
    this.#pointAt(this.#indexAfterTurn(valueOf(message)));
    return true;
  }

  #setOpen(isOpen: boolean): void {
    if (isOpen === this.#isOpen) return;

    this.#isOpen = isOpen;
    this.#say(isOpen ? "opens on" : "chooses");
    if (!isOpen) this.#fire(this.#menu.items[this.#index].action);
  }

  #indexAfterTurn(value: number): number {
    const { turn, isRelative, items } = this.#menu;
    if (!isRelative) return Math.floor(value * items.length / (fullScale(turn) + 1));

    const steps = value < 64 ? value : value - 128;
    return (this.#index + steps + 64 * items.length) % items.length;
  }

  #pointAt(index: number): void {
    if (index === this.#index) return;

    this.#index = index;
    this.#say("points at");
  }

  #say(what: string): void {
    const { name, items } = this.#menu;
    this.#timeline.note("menu", name, `${what} ${items[this.#index].name}`);
  }
}
