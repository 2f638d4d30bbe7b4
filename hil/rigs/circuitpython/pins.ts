import { brightnessOf } from "../../../src/maths/color.ts";
import type { ContactTerminal, LightTerminal } from "../../../src/profile/kinds/terminal.ts";
import { QuadratureCounter } from "../../../src/trace/kinds/encoder.ts";
import type { Clue, Observation } from "../../../src/trace/trace.ts";
import { type Key, keyBetween, levelThrough, reachedFrom } from "../../parts/key_matrix.ts";
import { LightMeter } from "../../parts/light_meter.ts";
import { Wiper } from "../../parts/wiper.ts";
import { pinOf, type Wire } from "./wiring.ts";

/** What a script has made of a pin. The stand-in modules use the same numbers. */
export const MODE = { input: 0, pullUp: 1, pullDown: 2, output: 3, openDrain: 4 } as const;

interface Contact {
  button: ContactTerminal;
  isClosed: boolean;
  /** For one between two pins. With no matrix to say otherwise, it conducts both ways and joins nothing else. */
  key?: Key<Pin>;
}

interface Pin {
  name: string;
  mode: number;
  /** As an output. */
  isHigh: boolean;
  isOpened: boolean;
  /** To a rail, and to other pins. */
  contact?: Contact;
  bridges: { contact: Contact; to: Pin }[];
  wiper?: Wiper;
  lights: { led: LightTerminal; pixel: number; meter: LightMeter; color?: number }[];
}

/** The pins of a board and of its expanders, with the controls that are wired to them. */
export class Pins {
  readonly contacts = new Map<string, Contact>();
  readonly wipers = new Map<string, Wiper>();
  readonly assumptions = new Set<string>();
  readonly #pins: Pin[] = [];
  readonly #closedKeys = new Set<Key<Pin>>();
  readonly #encoders: { counter: QuadratureCounter; pins: number[] }[] = [];
  readonly #wires: Wire[];
  readonly #observe: (seen: Observation) => void;

  constructor(wires: Wire[], observe: (seen: Observation) => void) {
    this.#wires = wires;
    this.#observe = observe;
    for (const { control, pin: name, otherPin, pixel } of wires) {
      const pin = this.#pins[this.numberOf(name)];
      if (control.kind === "wiper") this.wipers.set(control.id, pin.wiper = new Wiper());
      else if (control.kind === "light") {
        const meter = new LightMeter((atUs, level) =>
          observe({ kind: "light", atUs, control: control.id, level })
        );
        pin.lights.push({ led: control, pixel, meter });
      } else {
        const contact: Contact = { button: control, isClosed: false };
        this.contacts.set(control.id, contact);
        if (!otherPin) pin.contact = contact;
        else {
          const other = this.#pins[this.numberOf(otherPin)];
          if (control.diodes) contact.key = keyBetween(pin, other, control.diodes);
          pin.bridges.push({ contact, to: other });
          other.bridges.push({ contact, to: pin });
        }
      }
    }
  }

  /** Any name is a pin: which ones a board has is not modelled. */
  numberOf(written: string): number {
    const name = pinOf(written);
    const known = this.#pins.findIndex((pin) => pin.name === name);
    return known >= 0 ? known : this.#pins.push({
      name,
      mode: MODE.input,
      isHigh: false,
      isOpened: false,
      bridges: [],
      lights: [],
    }) - 1;
  }

  setMode(number: number, mode: number, atUs: number): void {
    Object.assign(this.#pins[number], { mode, isOpened: true });
    this.write(number, this.#pins[number].isHigh, atUs);
  }

  write(number: number, isHigh: boolean, atUs: number): void {
    const pin = this.#pins[number];
    pin.isHigh = isHigh;
    for (const { led, meter } of pin.lights) {
      meter.set(atUs, drivenLevel(pin) === (led.active === "high"));
    }
  }

  read(number: number): boolean {
    const pin = this.#pins[number];
    const { mode, contact } = pin;
    if (mode === MODE.output) return pin.isHigh;
    if (contact?.isClosed) return contact.button.active === "high";
    const joined = levelThrough(pin, this.#closedKeys, drivenLevel);
    if (joined !== undefined) return joined;
    for (const bridge of pin.bridges) {
      const level = bridge.contact.isClosed && !bridge.contact.key
        ? drivenLevel(bridge.to)
        : undefined;
      if (level !== undefined) return level;
    }
    if (mode === MODE.pullUp || mode === MODE.pullDown) return mode === MODE.pullUp;
    if (!contact) return pin.isHigh && mode === MODE.openDrain;
    const { id, pull, active } = contact.button;
    if (pull === "auto") {
      this.assumptions.add(
        `The script enables no pull on ${id}'s pin, so the board is taken to have a resistor. If it has none, say "pull": "internal".`,
      );
    }
    // With nothing to pull it, a pin keeps the level that the switch gave it.
    return (active === "high") === (pull === "internal");
  }

  /** Whether the switch on a pin, or between two, is closed. */
  isClosed(number: number, other?: number): boolean {
    const { contact, bridges } = this.#pins[number];
    return other === undefined
      ? contact?.isClosed === true
      : bridges.some(({ contact, to }) => contact.isClosed && to === this.#pins[other]) ||
        [false, true].some((isBack) =>
          reachedFrom(this.#pins[number], this.#closedKeys, isBack).has(this.#pins[other])
        );
  }

  setContact(id: string, isClosed: boolean): void {
    const contact = Object.assign(this.contacts.get(id)!, { isClosed });
    if (contact.key) this.#closedKeys[isClosed ? "add" : "delete"](contact.key);
    for (const { counter, pins: [a, b] } of this.#encoders) {
      counter.look(this.isClosed(a), this.isClosed(b));
    }
  }

  /** Counts the edges of two pins in the background, and gives the number to ask `edgesOf` with. */
  addEncoder(...pins: number[]): number {
    for (const number of pins) this.#pins[number].isOpened = true;
    return this.#encoders.push({ counter: new QuadratureCounter(), pins }) - 1;
  }

  edgesOf(encoder: number): number {
    return this.#encoders[encoder].counter.edges;
  }

  /** In counts of 10 bits. */
  analog(number: number, atUs: number): number {
    const { wiper, contact } = this.#pins[number];
    return wiper?.read(atUs) ?? (contact && this.read(number) ? 1023 : 0);
  }

  /** Hardware PWM, whose duty is its brightness at once. */
  dim(number: number, duty: number, atUs: number): void {
    for (const { led } of this.#pins[number].lights) {
      const level = Math.round(1e4 * (led.active === "high" ? duty : 1 - duty)) / 1e4;
      this.#observe({ kind: "light", atUs, control: led.id, level });
    }
  }

  /** @param pixels red, green and blue for each. */
  show(number: number, pixels: Uint8Array, atUs: number): void {
    this.#pins[number].isOpened = true;
    for (const light of this.#pins[number].lights) {
      const [red = 0, green = 0, blue = 0] = pixels.subarray(3 * light.pixel);
      const color = red << 16 | green << 8 | blue;
      if (color === (light.color ?? 0)) continue;
      const level = brightnessOf(color);
      this.#observe({
        kind: "light",
        atUs,
        control: light.led.id,
        level,
        color: light.color = color,
      });
    }
  }

  /** Reports the lights that have come to rest; at the end, all. */
  look(atUs: number, isEnd: boolean): void {
    for (const { meter } of this.#pins.flatMap(({ lights }) => lights)) {
      meter[isEnd ? "end" : "look"](atUs);
    }
  }

  /** The I²C addresses that the profile names. */
  get addresses(): number[] {
    return [
      ...new Set(
        this.#wires.filter(({ pin }) => pin.startsWith("0x")).map(({ pin }) => parseInt(pin)),
      ),
    ];
  }

  clues(): Clue[] {
    const others = this.#pins.filter((pin) =>
      pin.isOpened && !pin.contact && !pin.wiper && !pin.lights.length && !pin.bridges.length
    );
    const instead = others.length
      ? `; it also uses ${
        others.slice(0, 12).map(({ name }) => name).join(", ")
      }, which the profile does not name`
      : "";
    return this.#wires.filter(({ pin }) => !this.#pins[this.numberOf(pin)].isOpened)
      .map(({ control }) => ({
        control: control.id,
        text: `The script never sets up ${control.pin}${instead}.`,
      }));
  }
}

/** The level that a pin drives, if it drives one. */
function drivenLevel({ mode, isHigh }: Pin): boolean | undefined {
  return mode === MODE.output || (mode === MODE.openDrain && !isHigh) ? isHigh : undefined;
}
