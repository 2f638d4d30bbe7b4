import { firstWhere } from "../../maths/ordered.ts";
import type { TimedMessage } from "../../trace/messages.ts";
import { CLOCKS_PER_BEAT } from "../../wire/midi.ts";

function isRealtime({ message }: TimedMessage, name: string): boolean {
  return message.kind === "realtime" && message.name === name;
}

/** Converts between times and beats, by the clocks that follow Start. */
export class SongClock {
  readonly #timesUs: number[];

  /** @param sent what the device was sent. */
  constructor(sent: TimedMessage[]) {
    const start = sent.findLastIndex((each) => isRealtime(each, "start"));
    this.#timesUs = sent.slice(start)
      .filter((each) => isRealtime(each, "clock"))
      .map(({ atUs }) => atUs);
  }

  beatAt(atUs: number): number {
    const timesUs = this.#timesUs;
    const last = this.#within(firstWhere(timesUs.length, (index) => timesUs[index] > atUs) - 1);
    const clockUs = timesUs[last + 1] - timesUs[last] || 1;
    return (last + (atUs - timesUs[last]) / clockUs) / CLOCKS_PER_BEAT;
  }

  timeUsOf(beat: number): number {
    const timesUs = this.#timesUs;
    const last = this.#within(Math.floor(beat * CLOCKS_PER_BEAT + 1e-9));
    const clockUs = timesUs[last + 1] - timesUs[last];
    return timesUs[last] + (beat * CLOCKS_PER_BEAT - last) * clockUs;
  }

  /** The nearest clock that has another after it. */
  #within(index: number): number {
    return Math.max(0, Math.min(this.#timesUs.length - 2, index));
  }
}
