import { firstWhere } from "../../maths/ordered.ts";
import { round3 } from "../../maths/statistics.ts";

/** One line of the looper's log. docs/looper.md lists the kinds. */
export type LogEntry = [
  atMs: number,
  kind: "gesture" | "action" | "clip" | "value" | "text" | "menu" | "show" | "send" | "guard",
  name: string,
  what: string | number,
];

/** Calls off what was put off. */
export type Cancel = () => void;

/** The model's time, what it has put off, and its log. */
export class Timeline {
  nowMs = 0;
  readonly log: LogEntry[] = [];
  readonly #tempo: number;
  readonly #due: { atMs: number; work?: () => void }[] = [];

  constructor(tempo: number) {
    this.#tempo = tempo;
  }

  /** With no clock, lengths in beats go by the usual 120 a minute. */
  get beatMs(): number {
    return 60_000 / (this.#tempo || 120);
  }

  /** When the last thing that was put off is due; now, if there is none. */
  get busyUntilMs(): number {
    return this.#due.findLast(({ work }) => work)?.atMs ?? this.nowMs;
  }

  note(kind: LogEntry[1], name: string, what: LogEntry[3]): void {
    this.log.push([round3(this.nowMs), kind, name, what]);
  }

  /** The first multiple of some beats at or after a time. */
  boundaryMs(beats: number, fromMs = this.nowMs): number {
    if (!beats || !this.#tempo) return fromMs;
    const stepMs = beats * this.beatMs;
    const boundaryMs = Math.ceil(fromMs / stepMs - 1e-9) * stepMs;
    return boundaryMs - fromMs < 1e-6 ? fromMs : boundaryMs;
  }

  at(atMs: number, work: () => void): Cancel {
    const item: { atMs: number; work?: () => void } = { atMs, work };
    this.#due.splice(
      firstWhere(this.#due.length, (index) => this.#due[index].atMs > atMs),
      0,
      item,
    );
    return () => item.work = undefined;
  }

  /** What is due at the very time of an input happens before it. */
  advance(toMs: number): void {
    while (this.#due[0]?.atMs <= toMs) {
      const { atMs, work } = this.#due.shift()!;
      this.nowMs = Math.max(this.nowMs, atMs);
      work?.();
    }
    this.nowMs = Math.max(this.nowMs, toMs);
  }
}
