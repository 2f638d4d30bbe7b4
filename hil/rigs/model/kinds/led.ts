import { brightnessOf } from "../../../../src/maths/color.ts";
import { assembliesOf } from "../../../../src/profile/controls.ts";
import type { Led } from "../../../../src/profile/kinds/led.ts";
import { type Strip, stripColor } from "../../../../src/profile/kinds/strip.ts";
import { levelOf, type LightStyle, periodMs } from "../../../../src/reference/light_style.ts";
import type { Observation } from "../../../../src/trace/trace.ts";
import { type Address, isFor, isForAnyChannel, valueOf } from "../../../../src/wire/address.ts";
import { CLOCKS_PER_BEAT, type MidiMessage } from "../../../../src/wire/midi.ts";
import type { Model } from "./loop.ts";

/** A glow fades in this many steps. */
const STEPS = 64;
const WHITE = 0xffffff;

/** A sound light: on and off, and the styles that its profile declares. */
export class ModelLight {
  readonly #led: Led;
  readonly #strip: Strip | undefined;
  readonly #observe: (seen: Observation) => void;
  readonly #isPixel: boolean;
  #shown = 0;
  /** It has no start while it waits for the beat. */
  #showing: { style: LightStyle; start?: { atUs: number; beats: number } } | undefined;
  #clock = { count: -1, atUs: 0, gapUs: 500_000 / CLOCKS_PER_BEAT };

  constructor(led: Led, observe: (seen: Observation) => void, strip?: Strip) {
    this.#strip = strip;
    this.#led = led;
    this.#observe = observe;
    this.#isPixel = strip !== undefined || led.colors !== undefined ||
      (led.styles ?? []).some(({ color }) => color !== undefined);
  }

  hear(message: MidiMessage, nowUs: number, follows: Address): void {
    const { omni, on, off, styles = [] } = this.#led;
    if (message.kind === "realtime") return this.#count(message.name, nowUs);
    const value = valueOf(message);
    const style = styles.find((each) =>
      each.value === value &&
      (omni && !each.channel ? isForAnyChannel : isFor)({
        ...follows,
        channel: each.channel ?? follows.channel,
      }, message)
    );
    if (!style && !(omni ? isForAnyChannel : isFor)(follows, message)) return;
    this.#showing = style &&
      { style, ...(!style.onBeat && { start: { atUs: nowUs, beats: this.#beatsAt(nowUs) } }) };
    if (style) this.animate(nowUs);
    else if (this.#strip?.colors[value] !== undefined) {
      this.#show(nowUs, 1, stripColor(this.#strip, value));
    } else this.#show(nowUs, Number(on > off ? value > off : value < off));
  }

  animate(nowUs: number): void {
    const { style, start } = this.#showing ?? {};
    if (nowUs === 0) this.#show(0, 0);
    if (!style || !start) return;
    const periods = style.beats
      ? (this.#beatsAt(nowUs) - start.beats) / style.beats
      : (nowUs - start.atUs) / 1000 / periodMs(style, 1);
    this.#show(nowUs, Math.ceil(levelOf(style, Math.max(0, periods)) * STEPS) / STEPS, style.color);
  }

  #count(name: string, nowUs: number): void {
    const { count, atUs, gapUs } = this.#clock;
    if (name === "start") this.#clock.count = -1;
    if (name !== "clock") return;
    this.#clock = { count: count + 1, atUs: nowUs, gapUs: count < 0 ? gapUs : nowUs - atUs };
    if (this.#showing && (count + 1) % CLOCKS_PER_BEAT === 0) {
      this.#showing.start ??= { atUs: nowUs, beats: this.#beatsAt(nowUs) };
    }
  }

  /** Once the clock stops, it runs on at its last tempo. */
  #beatsAt(nowUs: number): number {
    const { count, atUs, gapUs } = this.#clock;
    const clocks = (nowUs - atUs) / Math.max(1, gapUs);
    return (count + (clocks < 2 ? Math.min(clocks, 0.999) : clocks)) / CLOCKS_PER_BEAT;
  }

  #show(atUs: number, level: number, lit = this.#led.colors?.on ?? WHITE): void {
    const dark = this.#led.colors?.off ?? 0;
    const color = [16, 8, 0].reduce(
      (all, shift) =>
        all |
        Math.round((dark >> shift & 0xff) * (1 - level) + (lit >> shift & 0xff) * level) << shift,
      0,
    );
    const shown = this.#isPixel ? color : level;
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.#observe({
      kind: "light",
      atUs,
      control: this.#led.id,
      ...this.#isPixel ? { level: brightnessOf(color), color } : { level },
    });
  }
}

export const LED_MODEL: Model<Led> = {
  add(loop, led, profile) {
    const strip = assembliesOf(profile, "strip").find(({ id }) => id === led.group);
    const light = new ModelLight(led, loop.observe, strip);

    loop.listen((message) => light.hear(message, loop.nowUs, loop.banked(led.id, led.follows)));
    if (led.styles || led.colors) loop.poll(() => light.animate(loop.nowUs));
  },
};
