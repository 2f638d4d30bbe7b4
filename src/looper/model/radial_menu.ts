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
    const { name, open, turn, isRelative, items } = this.#menu;
    const value = valueOf(message);
    const say = (what: string): void =>
      this.#timeline.note("menu", name, `${what} ${items[this.#index].name}`);
    if (isFor(open, message)) {
      if (this.#isOpen === value > 0) return true;
      this.#isOpen = value > 0;
      say(this.#isOpen ? "opens on" : "chooses");
      if (!this.#isOpen) this.#fire(items[this.#index].action);
      return true;
    }
    if (!this.#isOpen || !isFor(turn, message)) return false;
    const index = isRelative
      ? (this.#index + (value < 64 ? value : value - 128) + 64 * items.length) % items.length
      : Math.floor(value * items.length / (fullScale(turn) + 1));
    if (index === this.#index) return true;
    this.#index = index;
    say("points at");
    return true;
  }
}
