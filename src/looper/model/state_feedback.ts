import { lengthMs } from "../../reference/light_style.ts";
import type { Rule } from "./setup.ts";
import type { Cancel, Timeline } from "./timeline.ts";

interface Watch {
  rule: Rule;
  holds: boolean;
  /** Calls off its start, or its end. */
  cancel?: Cancel;
}

/** Decides which style each light shows. A requested behaviour, not one of Loopy Pro's. */
export class StateFeedback {
  readonly #timeline: Timeline;
  readonly #watches: Watch[];
  readonly #holds: (rule: Rule) => boolean;
  readonly #show: (rule: Rule, isShown: boolean) => void;
  /** Under way, the oldest first. */
  #running: Watch[] = [];
  readonly #shown = new Map<string, Rule>();

  /** @param show told of each style that a light is to show, and of the last when it shows no more. */
  constructor(
    rules: Rule[],
    timeline: Timeline,
    holds: (rule: Rule) => boolean,
    show: (rule: Rule, isShown: boolean) => void,
  ) {
    this.#timeline = timeline;
    this.#holds = holds;
    this.#show = show;
    this.#watches = rules.map((rule) => ({ rule, holds: holds(rule) }));
  }

  /** The rules whose styles are showing. */
  get shown(): Rule[] {
    return [...this.#shown.values()];
  }

  /** Something has happened to a clip or a widget. */
  changed(name: string): void {
    const timeline = this.#timeline;
    const touched = new Set<string>();
    const begun = new Set<Watch>();

    for (const watch of this.#watches) {
      const { rule } = watch;
      if (rule.watch !== name || watch.holds === this.#holds(rule)) continue;
      watch.holds = !watch.holds;
      if (!watch.holds && !this.#lasts(rule)) continue;

      this.#end(watch);
      touched.add(rule.light);
      if (!watch.holds) continue;

      const startMs = timeline.boundaryMs(rule.quantizeBeats);
      if (startMs <= timeline.nowMs) {
        begun.add(this.#begin(watch));
      } else {
        const start = (): void => this.#settle(rule.light, new Set([this.#begin(watch)]));
        watch.cancel = timeline.at(startMs, start);
      }
    }

    for (const light of touched) this.#settle(light, begun);
  }

  #lasts({ style }: Rule): boolean {
    return lengthMs(style, this.#timeline.beatMs) === Infinity;
  }

  #begin(watch: Watch): Watch {
    const { rule } = watch;
    this.#running.push(watch);
    if (this.#lasts(rule)) return watch;
    watch.cancel = this.#timeline.at(
      this.#timeline.nowMs + lengthMs(rule.style, this.#timeline.beatMs),
      () => {
        this.#end(watch);
        this.#settle(rule.light);
      },
    );
    return watch;
  }

  #end(watch: Watch): void {
    watch.cancel?.();
    this.#running = this.#running.filter((each) => each !== watch);
  }

  #settle(light: string, begun?: Set<Watch>): void {
    const rivals = this.#running.filter(({ rule }) => rule.light === light);
    const winner = rivals.reduce<Watch | undefined>(
      (best, each) => best && best.rule.priority > each.rule.priority ? best : each,
      undefined,
    );
    // A flash that has been hidden is over: a controller could only show it from its start.
    for (const each of rivals) if (each !== winner && !this.#lasts(each.rule)) this.#end(each);
    const last = this.#shown.get(light);
    if (winner?.rule === last && !(winner && begun?.has(winner))) return;
    if (winner) this.#shown.set(light, winner.rule);
    else this.#shown.delete(light);
    this.#timeline.note("show", light, winner?.rule.style.name ?? "nothing");
    this.#show(winner?.rule ?? last!, winner !== undefined);
  }
}
