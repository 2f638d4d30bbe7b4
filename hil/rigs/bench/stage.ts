import type { Plan } from "../../../src/trace/plan.ts";
import { interrupted, RigLimit, RigLost } from "../../../src/trace/rig.ts";
import { stallsIn, stallUs, type Trace } from "../../../src/trace/trace.ts";
import type { Clock, Link } from "../../links/link.ts";
import type { ProbeEvent } from "../../probe/client.ts";
import type { Channels } from "./channels.ts";
import { Recorder, type Sources, type Span } from "./recorder.ts";
import { type Script, scriptOf } from "./script.ts";

/** A probe reports a light once it has been steady for 20 ms, or at its first edge after that. */
const LIGHTS_US = 45_000;
/** The host looks at its ports at least this often. */
const LOOK_US = 1000;
/** The same with an eager clock, which looks by itself in between. */
const EAGER_US = 20_000;
/** Exchanges that it takes to fill the probe's queue before a plan starts. */
const FILL_EXCHANGES = 6;
/** A port that has not stamped a message this long after it was handed over has dropped it. */
const STAMP_US = 200_000;
/** A longer stall swallows whole steps of a plan, and so can spoil it in the same place twice. */
const STANDSTILL_US = 500_000;

/** What a stage is made of. */
export interface StageParts extends Sources {
  clock: Clock;
  inputs: Channels["inputs"];
  canSend: boolean;
  /** A MIDI port that plays no part, but must not fill up. Its loss is left for its own stage to find. */
  aside?: Link;
  /** Takes what the device sends, and says whether that breaks its silence. */
  hear(bytes: number[]): boolean;
  isInterrupted(): boolean;
}

/** How one plan is played. */
export interface Take {
  /** Events before the plan's zero, which count from it too. */
  prelude?: ProbeEvent[];
  powerOnUs?: number;
  /** Times the usual lead. */
  caution?: number;
}

/** Plays plans in real time over one set of ports: the probe's events, the host's bytes, one clock. */
export class Stage {
  readonly parts: StageParts;
  /** On the host's clock: when the device last sent anything but real-time bytes. */
  spokeUs = -Infinity;
  readonly #recorder: Recorder;
  #sighted = 0;
  /** Bytes of this plan that the line has yet to stamp, and when the last one left. */
  #unstamped = 0;
  #leftUs = -Infinity;
  /** When the ports were last served, and the longest that they have gone without in this plan. */
  #pumpedUs = 0;
  #longestGapUs = 0;

  constructor(parts: StageParts) {
    this.parts = parts;
    this.#recorder = new Recorder(parts);
  }

  /** The time on the clock that traces go by. */
  nowUs(): number {
    const hostUs = this.parts.clock.nowUs();
    return this.parts.probe?.sync.toDevice(hostUs) ?? hostUs;
  }

  /** Keeps the ports served until something is so. `nextUs` is when the host has next to act. */
  async until(
    isDone: () => boolean,
    nextUs = (): number => Infinity,
    isEager = false,
  ): Promise<void> {
    const { clock, isInterrupted } = this.parts;
    for (;;) {
      this.#pump();
      if (isInterrupted()) throw interrupted();
      if (isDone()) return;
      await clock.wait(Math.min(nextUs(), clock.nowUs() + (isEager ? EAGER_US : LOOK_US)), isEager);
    }
  }

  pause(us: number): Promise<void> {
    const { clock } = this.parts;
    const untilUs = clock.nowUs() + us;
    return this.until(() => clock.nowUs() >= untilUs);
  }

  /** Plays a plan to its end, or until the probe's link fails. */
  async play(plan: Plan, take: Take = {}): Promise<Trace> {
    const { clock, line, probe, inputs, canSend } = this.parts;
    const script = scriptOf(plan, { inputs, line, tickUs: probe?.hello?.tickUs ?? 0 });
    const { sends } = script;
    if (sends.length && !canSend) {
      throw new RigLimit('the device has no MIDI port to send to; name one as "midiOut"');
    }

    const zeroUs = this.#schedule(script, take);
    let endUs = zeroUs + plan.durationUs;
    this.#recorder.begin();
    this.#unstamped = 0;
    this.#longestGapUs = 0;
    this.#pumpedUs = clock.nowUs();

    let sent = 0;
    let aheadUs = 0;
    const nextUs = (): number =>
      sent < sends.length ? zeroUs + sends[sent].atUs - aheadUs - line!.leadUs : endUs - aheadUs;
    await this.until(
      () => {
        if (probe?.linkError) return true;
        aheadUs = probe ? this.nowUs() - clock.nowUs() : 0;
        for (; sent < sends.length && nextUs() <= clock.nowUs(); sent++) {
          line!.send(sends[sent].bytes, nextUs() + line!.leadUs);
          this.#unstamped += sends[sent].bytes.length;
        }
        return sent === sends.length && clock.nowUs() >= nextUs();
      },
      nextUs,
      plan.isEcho && line !== undefined && line.heardUntilUs === undefined,
    );

    const hostEndUs = clock.nowUs();
    await this.until(() =>
      (line?.heardUntilUs ?? Infinity) >= hostEndUs + (this.#unstamped > 0 ? STAMP_US : 0)
    );
    // What a stall held back is still this plan's, so the trace lasts until it has left.
    if (sent) {
      const offsetUs = probe?.sync.offsetAt(this.#leftUs)[1] ?? 0;
      endUs = Math.max(endUs, Math.ceil(this.#leftUs + offsetUs));
    }

    await this.#heardUntil(endUs + (plan.isEcho ? 0 : LIGHTS_US));
    // A reply is made up before the probe looks at its lights, so they are in the one after.
    if (!plan.isEcho) await this.#heardUntil((probe?.heardUntilUs ?? 0) + 1);
    line?.verify?.();

    const span = { zeroUs, durationUs: endUs - zeroUs, isEcho: plan.isEcho };
    return this.#cutTrace(span, script, take);
  }

  /** Chooses a plan's zero, late enough for all to get to its port in time, and hands the probe its events. */
  #schedule(script: Script, { prelude = [], powerOnUs, caution = 1 }: Take): number {
    const { clock, line, probe } = this.parts;
    const events = [...prelude, ...script.events];
    const fillUs = events.length
      ? caution * (15_000 + FILL_EXCHANGES * probe!.roundTripUs) + 2 * events.length
      : 0;
    const leadUs = Math.max(fillUs, script.sends.length ? line!.leadUs + 500 : 0);
    const earliestUs = Math.min(0, events[0]?.atUs ?? 0, powerOnUs ?? 0);
    const zeroUs = Math.ceil(this.nowUs() + leadUs - earliestUs);

    probe?.sync.forgetBefore(clock.nowUs());
    probe?.enqueue(events.map((event) => (
      { ...event, atUs: zeroUs + event.atUs, lastUs: zeroUs + (event.lastUs ?? event.atUs) }
    )));
    return zeroUs;
  }

  #cutTrace(span: Span, { played }: Script, { powerOnUs }: Take): Trace {
    const { probe } = this.parts;
    const trace = this.#recorder.cut(
      powerOnUs === undefined ? span : { ...span, powerOnUs: span.zeroUs + powerOnUs },
      played,
    );

    this.#sighted = probe?.sightings.length ?? 0;
    if (probe && this.#stoodStill(trace, powerOnUs ?? 0)) probe.linkError ??= "stalled";
    return trace;
  }

  /** What holds a real probe up may be the firmware's own loop; a served one, only its host. */
  #stoodStill(trace: Trace, fromUs: number): boolean {
    const isServed = this.parts.probe?.hello?.kind === "served";
    return this.#longestGapUs > STANDSTILL_US ||
      stallsIn(trace, fromUs, trace.endUs).some((stall) =>
        (isServed || stall.heldUs === undefined) && stallUs(stall) > STANDSTILL_US
      );
  }

  #heardUntil(deviceUs: number): Promise<void> {
    const { probe } = this.parts;
    return this.until(() =>
      !probe || probe.linkError !== undefined || probe.heardUntilUs >= deviceUs
    );
  }

  #pump(): void {
    const { clock, line, probe, aside, hear } = this.parts;
    const nowUs = clock.nowUs();
    this.#longestGapUs = Math.max(this.#longestGapUs, nowUs - this.#pumpedUs);
    this.#pumpedUs = nowUs;

    const heard = (bytes: number[]): void => {
      if (hear(bytes)) this.spokeUs = clock.nowUs();
    };
    for (const traffic of line?.take() ?? []) {
      this.#recorder.add(traffic);
      if (traffic.isSent) {
        this.#unstamped -= traffic.bytes.length;
        this.#leftUs = traffic.atUs;
      } else heard(traffic.bytes);
    }

    try {
      for (const { bytes, isSent } of aside?.take() ?? []) if (!isSent) hear(bytes);
    } catch (error) {
      if (!(error instanceof RigLost)) throw error;
    }

    if (!probe) return;
    probe.pump();
    for (const sighting of probe.sightings.slice(this.#sighted)) {
      if (sighting.kind === "byte" && !line && !aside) heard([sighting.byte]);
    }
    this.#sighted = probe.sightings.length;
  }
}
