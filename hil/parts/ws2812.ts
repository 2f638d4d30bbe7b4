import { brightnessOf } from "../../src/maths/color.ts";
import type { Circuit } from "../circuit/circuit.ts";
import type { Net } from "../circuit/net.ts";

/** A longer pulse is a 1. */
const ONE_US = 0.55;
/** A pause this long makes the pixels show what they have been sent. */
const LATCH_US = 50;

/** A strip of WS2812, decoded from the timing of its pin. */
export class Ws2812Strip {
  private readonly bytes: Uint8Array;
  private readonly shown: number[];
  private bits = 0;
  private roseUs = 0;
  private fellUs = 0;
  private isBusy = false;

  readonly #circuit: Circuit;
  readonly #net: Net;
  readonly #id: string;
  readonly #order: string;
  readonly #pixels: (string | undefined)[];

  /** @param pixels the ids of its lights, by place. */
  constructor(
    circuit: Circuit,
    pin: string,
    { id, order }: { id: string; order: string },
    pixels: (string | undefined)[],
  ) {
    this.#circuit = circuit;
    this.#net = circuit.net(pin);
    this.#id = id;
    this.#order = order;
    this.#pixels = pixels;
    this.bytes = new Uint8Array(pixels.length * order.length);
    this.shown = Array(pixels.length).fill(0);

    this.#net.onEdge(true, () => this.roseUs = circuit.nowUs);
    this.#net.onEdge(false, () => this.#takeBit());
  }

  #takeBit(): void {
    this.fellUs = this.#circuit.nowUs;
    const at = this.bits++ >> 3;
    this.bytes[at] = this.bytes[at] << 1 | Number(this.fellUs - this.roseUs > ONE_US);
    if (this.isBusy) return;

    this.isBusy = true;
    this.#circuit.observe({ kind: "refresh", atUs: this.roseUs, control: this.#id, isOn: true });
    this.#circuit.after(LATCH_US, () => this.#latchIfQuiet());
  }

  #latchIfQuiet(): void {
    const circuit = this.#circuit;
    const quietUs = this.#net.isHigh ? 0 : circuit.nowUs - this.fellUs;
    if (quietUs < LATCH_US) {
      return circuit.after(LATCH_US - quietUs + 0.1, () => this.#latchIfQuiet());
    }

    this.isBusy = false;
    circuit.observe({ kind: "refresh", atUs: this.fellUs, control: this.#id, isOn: false });

    const sent = Math.min(this.#pixels.length, Math.floor(this.bits / 8 / this.#order.length));
    for (let place = 0; place < sent; place++) this.#show(place);
    this.bits = 0;
  }

  #show(place: number): void {
    const control = this.#pixels[place];
    const color = this.#colorAt(place);
    if (control === undefined || color === this.shown[place]) return;

    this.shown[place] = color;
    const atUs = this.#circuit.nowUs;
    this.#circuit.observe({ kind: "light", atUs, control, level: brightnessOf(color), color });
  }

  #colorAt(place: number): number {
    const order = this.#order;
    const part = (letter: string): number =>
      order.includes(letter) ? this.bytes[place * order.length + order.indexOf(letter)] : 0;
    return [..."RGB"].reduce(
      (all, letter) => all << 8 | Math.min(255, part(letter) + part("W")),
      0,
    );
  }
}
