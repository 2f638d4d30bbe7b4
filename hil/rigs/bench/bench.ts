import type { BenchRigConfig, Profile } from "../../../src/profile/profile.ts";
import type { Plan } from "../../../src/trace/plan.ts";
import { RigError, type RigInfo, RigLost } from "../../../src/trace/rig.ts";
import { type Clue, isHarmful, type Observation, type Trace } from "../../../src/trace/trace.ts";
import { DIN_BYTE_US } from "../../../src/wire/midi.ts";
import type { Link } from "../../links/link.ts";
import { ProbeClient } from "../../probe/client.ts";
import { type Channels, channelsOf } from "./channels.ts";
import { describeBench, updated } from "./describe.ts";
import { LeftOn } from "./left_on.ts";
import { gaveUp, TRIES, withReset } from "./link_errors.ts";
import type { Ports } from "./ports.ts";
import { hasAnswered, holdReset, RESET_US, resetTrial } from "./reset.ts";
import { attachment } from "./script.ts";
import { Stage, type Take } from "./stage.ts";

/** Exchanges for this long give a first bound on the drift. */
const SYNC_US = 300_000;
/** An Arduino restarts when its port is opened, and with no probe nothing says when it is back. */
const RESTART_US = 3_000_000;
/** A device is at rest when it has been silent this long. */
const QUIET_US = 150_000;
/** One that never is silent gets this long. */
const LONGEST_REST_US = 1_500_000;
/** After the host has held bytes back it must go this long without. */
const CALM_US = 5_000_000;
/** It gets this long to do so. */
const LONGEST_CALM_US = 30_000_000;

/** DIN MIDI has a cable for each way, and a missing one looks like a fault of every control. */
const ONE_WAY_CLUES: Clue[] = [
  {
    link: "out",
    text: "Nothing at all has come from the device: check the way from its MIDI output.",
  },
  { link: "in", text: "No light has answered at all: check the way to its MIDI input." },
];

/** A device on real ports. It stays on, so it is brought to rest between plans. */
export class Bench {
  /** Set from outside to end the plan under way. */
  isInterrupted = false;

  readonly #profile: Profile;
  readonly #config: BenchRigConfig;
  readonly #ports: Ports;
  readonly #leftOn: LeftOn;
  readonly #probe: ProbeClient | undefined;
  #channels: Channels = { inputs: [], lights: [], unreached: {}, wires: {} };
  #stage: Stage;
  /** The stage is the one for a line that echoes, on which the probe is left alone. */
  #isEchoing = false;
  #info!: RigInfo;
  #runningSinceUs = 0;
  #hasTriedReset = false;
  readonly #seenKinds = new Set<Observation["kind"]>();

  constructor(profile: Profile, config: BenchRigConfig, ports: Ports) {
    this.#profile = profile;
    this.#config = config;
    this.#ports = ports;
    this.#leftOn = new LeftOn(profile);
    this.#probe = ports.probe && new ProbeClient(ports.probe, ports.clock, this.#isMidiSerial);
    this.#stage = this.#newStage(ports.midi?.link, this.#probe);
  }

  get info(): RigInfo {
    return this.#info;
  }

  get #isMidiSerial(): boolean {
    const { midi } = this.#ports;
    return midi !== undefined && (midi.link.isRaw || Boolean(this.#config.wire));
  }

  /** Waits for the device, and takes over its controls. @throws {RigError} */
  async open(): Promise<void> {
    const { clock, midi } = this.#ports;
    await this.#takeOver();

    const hello = this.#probe?.hello;
    if (hello && !hello.carriesMidi && !midi) {
      throw new RigError(
        'This probe does not carry MIDI. Name the controller\'s port as "midi", or on an Uno or a ' +
          "Nano define LINECHECK_SERIAL_MIDI.",
      );
    }

    const { controls, assemblies, quantizer } = this.#profile;
    if (!hello && this.#isMidiSerial && (controls.length || assemblies || quantizer)) {
      await this.#stage.pause(RESTART_US);
    }
    this.#runningSinceUs = clock.nowUs();
    this.#info = describeBench(this.#profile, this.#config, this.#ports, hello, this.#channels);
  }

  /** Serves the ports for a moment, between plans. A fault is left for the next plan to find. */
  async idle(): Promise<void> {
    const { clock } = this.#ports;
    await this.#stage.pause(0).catch(() => {});
    await clock.wait(clock.nowUs() + 1000);
  }

  /** @throws {RigError} if the plan could not be played as it was written. */
  async play(plan: Plan): Promise<Trace> {
    await this.#setStageFor(plan);
    const probe = this.#stage.parts.probe;
    for (let tried = 1;; tried++) {
      const retries = probe?.retries;
      await this.#outlastHolds();
      if (!plan.follows || tried > 1) await this.#rest();
      const take = await this.#takeFor(plan);
      const trace = await this.#playOnce(plan, { ...take, caution: tried });

      const linkError = probe?.linkError;
      const uptimeUs = this.#ports.clock.nowUs() - plan.durationUs - this.#runningSinceUs;
      if (!linkError) return this.#noted({ ...trace, uptimeUs });

      const wasTroubled = probe.retries !== retries || trace.doubt!.stalls.some(isHarmful);
      await this.#recover();
      if (linkError === "restarted") {
        if (!this.#info.isIntrusive) {
          throw new RigError("the jig started afresh: check its USB cable and supply");
        }
        this.#runningSinceUs = this.#ports.clock.nowUs();
        return withReset({ ...trace, uptimeUs });
      }
      if (tried === TRIES) throw gaveUp(linkError, wasTroubled);
    }
  }

  /** Lets go of everything, ends every note, and closes the ports: as much of that as can be done. */
  async close(): Promise<void> {
    const { midi, probe: probeLink } = this.#ports;
    const probe = this.#probe;
    const quietly = (work: () => Promise<unknown>): Promise<unknown> => work().catch(() => {});
    this.isInterrupted = false;

    // Each port gets a stage of its own, so that the loss of one does not keep the other from it.
    if (midi?.canSend) {
      await quietly(() => this.#newStage(midi.link).play(this.#leftOn.silence()));
    }
    if (probe?.hello && !this.#isEchoing) {
      await quietly(async () => {
        const stage = this.#newStage(undefined, probe);
        this.#stage = stage;
        await this.#recover();
        for (const plan of [this.#leftOn.rest(), ...midi ? [] : [this.#leftOn.silence()]]) {
          await stage.play({ ...plan, durationUs: plan.durationUs + QUIET_US / 2 });
        }
        await stage.play(this.#leftOn.unlatch());
        probe.command("bye");
        await stage.until(() => !probe.hello);
      });
    }

    for (const link of [midi?.link, probeLink]) await link?.close();
  }

  #newStage(line?: Link, probe?: ProbeClient): Stage {
    const { clock, midi } = this.#ports;
    return new Stage({
      clock,
      line,
      probe,
      aside: line === midi?.link ? undefined : midi?.link,
      ...this.#channels,
      byteUs: line?.byteUs ?? DIN_BYTE_US,
      canSend: line !== midi?.link || midi?.canSend !== false,
      hear: (bytes) => this.#leftOn.hear(bytes),
      isInterrupted: () => this.isInterrupted,
    });
  }

  async #takeOver(): Promise<void> {
    const probe = this.#probe;
    const line = this.#ports.midi?.link;
    this.#stage = this.#newStage(line, probe);
    if (!probe) return;

    probe.command("hello");
    await this.#stage.until(() => probe.hello !== undefined);
    this.#channels = channelsOf(this.#profile, this.#config, probe.hello!);

    const stage = this.#newStage(line, probe);
    this.#stage = stage;
    probe.enqueue(attachment(this.#channels, probe.heardUntilUs));
    await stage.until(() => probe.isDelivered);
    await stage.pause(SYNC_US);

    if (!probe.hello) {
      throw new RigLost(`the probe on ${this.#ports.probe!.name} keeps starting afresh`);
    }
    probe.linkError = undefined;
    stage.spokeUs = this.#ports.clock.nowUs();
  }

  /** A line that echoes is timed on the host's clock alone, unless it is the probe that carries it. */
  async #setStageFor({ isEcho = false }: Plan): Promise<void> {
    const line = this.#profile.link ? this.#ports.midi?.link : this.#ports.probe;
    const isEchoing = isEcho && line !== undefined && this.#probe !== undefined;
    if (isEchoing && !this.#isEchoing) {
      await this.#rest();
      this.#probe!.command("bye");
      await this.#stage.until(() => !this.#probe!.hello);
      this.#stage = this.#newStage(line);
    }
    if (!isEchoing && this.#probe && !this.#probe.hello) await this.#takeOver();
    this.#isEchoing = isEchoing;
  }

  async #playOnce(plan: Plan, take?: Take): Promise<Trace> {
    if (!plan.isEcho) this.#leftOn.note(plan, false);
    const trace = await this.#stage.play(plan, take);
    if (!plan.isEcho && !this.#stage.parts.probe?.linkError) this.#leftOn.note(plan, true);
    return trace;
  }

  /** Drops what the probe still holds of a plan, and finds it again if it has lost the session. */
  async #recover(): Promise<void> {
    const probe = this.#probe!;
    probe.command("stop");
    await this.#stage.until(() => probe.isDelivered);
    if (!probe.hello) await this.#takeOver();
    probe.linkError = undefined;
  }

  /** A loaded kernel holds each port back at its own times, so a hold of the MIDI alone may go unseen. */
  async #outlastHolds(): Promise<void> {
    const { clock } = this.#ports;
    const byUs = clock.nowUs() + LONGEST_CALM_US;
    const isCalm = (): boolean => clock.nowUs() > (this.#probe?.heldAtUs ?? -Infinity) + CALM_US;
    if (isCalm()) return;
    await this.#stage.until(() => isCalm() || clock.nowUs() > byUs);
    if (!isCalm()) {
      throw new RigLost("the host keeps holding serial bytes back. Close other programs");
    }
  }

  async #rest(): Promise<void> {
    const { clock } = this.#ports;
    if (this.#isEchoing) return;

    for (let tried = 1;; tried++) {
      const plan = this.#leftOn.rest();
      if (!plan.stimuli.length && !this.#probe?.linkError) break;

      if (tried > TRIES) throw gaveUp(this.#probe?.linkError ?? "late", true);
      if (this.#probe?.linkError) await this.#recover();
      await this.#playOnce(plan, { caution: tried });
      this.#stage.spokeUs = clock.nowUs();
    }

    const byUs = clock.nowUs() + LONGEST_REST_US;
    await this.#stage.until(() => clock.nowUs() > Math.min(byUs, this.#stage.spokeUs + QUIET_US));
  }

  /** A plan that says when power comes on gets a reset, on a rig that can give one. */
  async #takeFor({ startupUs }: Plan): Promise<Take> {
    if (startupUs === undefined || !this.#info.capabilities.includes("power")) return {};
    if (!this.#hasTriedReset) await this.#tryReset();
    this.#runningSinceUs = this.#ports.clock.nowUs() + RESET_US;
    const prelude = [holdReset(-startupUs - RESET_US, true), holdReset(-startupUs, false)];
    return { prelude, powerOnUs: -startupUs };
  }

  /** With a loose reset wire every start-up would look silent, and pass. */
  async #tryReset(): Promise<void> {
    const trace = await this.#playOnce(resetTrial(this.#channels), {
      prelude: [holdReset(-RESET_US, true)],
    });
    await this.#rest();
    this.#hasTriedReset = !hasAnswered(trace);
    if (this.#hasTriedReset) return;
    await this.#stage.play({ durationUs: 0, stimuli: [] }, { prelude: [holdReset(0, false)] });
    throw new RigError(
      'the controller answers while it is held in reset. Fit the reset wire, or remove "reset"',
    );
  }

  #noted(trace: Trace): Trace {
    const probe = this.#probe;
    this.#info = updated(this.#info, trace, this.#isEchoing ? undefined : probe);
    for (const { kind, atUs } of trace.observations) if (atUs >= 0) this.#seenKinds.add(kind);
    const clues = ONE_WAY_CLUES.filter(({ link }) =>
      !this.#seenKinds.has(link === "out" ? "midi-out" : "light")
    );
    return { ...trace, clues: probe ? clues : [] };
  }
}
