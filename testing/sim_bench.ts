// The bench's own code against emulated boards, in simulated time: only the clock and the ports are
// stood in for, so a ten-minute suite takes seconds and gives the same result every time.

import { serialTraits } from "../hil/links/descriptor_link.ts";
import type { Clock, Link, Traffic } from "../hil/links/link.ts";
import { Bench } from "../hil/rigs/bench/bench.ts";
import type { Ports } from "../hil/rigs/bench/ports.ts";
import { openSimulatedRig } from "../hil/rigs/open_rig.ts";
import type { PowerOn } from "../hil/rigs/simulation/device.ts";
import { LiveDevice } from "../hil/serve/live_device.ts";
import { Server } from "../hil/serve/server.ts";
import { Random } from "../src/maths/random.ts";
import type { BenchRigConfig, Profile } from "../src/profile/profile.ts";
import type { Rig } from "../src/trace/rig.ts";
import type { Stall } from "../src/trace/trace.ts";

/** A USB bridge passes bytes on once in this time. */
const FRAME_US = 1000;

/** Time that passes only when it is waited for. */
export class SimulatedClock implements Clock {
  /** Far from zero, as the host's is. */
  #nowUs = 1e12;
  readonly followers: ((nowUs: number) => void)[] = [];
  readonly stalls: Stall[] = [];
  /** How much longer than it should the next wait lasts. */
  oversleep = (): number => 0;

  nowUs(): number {
    return this.#nowUs;
  }

  /** Lets time pass with the host doing nothing at all. */
  async sleep(us: number): Promise<void> {
    for (const untilUs = this.#nowUs + us; this.#nowUs < untilUs;) await this.wait(untilUs);
  }

  wait(untilUs: number): Promise<void> {
    const sinceUs = this.#nowUs;
    const lateUs = this.oversleep();
    this.#nowUs = Math.max(sinceUs + 20, Math.min(untilUs, sinceUs + 500)) + lateUs;
    if (lateUs) this.stalls.push({ atUs: sinceUs, untilUs: this.#nowUs });
    for (const follow of this.followers) follow(this.#nowUs);
    return Promise.resolve();
  }
}

export interface LineOptions {
  /** How much faster than the host's the board's clock runs. */
  drift?: number;
  /** What becomes of each byte, either way. */
  damage?(byte: number): number[];
}

/** One byte in `every` is changed, dropped or doubled. */
export function noise(every: number, seed = 1): LineOptions["damage"] {
  const random = new Random(seed);
  return (byte) =>
    random.integer(1, every) > 1
      ? [byte]
      : random.pick([[], [0], [byte ^ 1 << random.integer(0, 7)], [byte, byte]]);
}

/** A board's UART, behind a USB bridge. */
export function uartOf(
  clock: SimulatedClock,
  powerOn: PowerOn,
  baud: number,
  options: LineOptions = {},
): Link {
  const { drift = 0, damage = (byte: number) => [byte] } = options;
  const zeroUs = clock.nowUs();
  const nextFrameUs = (us: number): number => Math.ceil(us / FRAME_US) * FRAME_US;
  const coming: { atUs: number; bytes: number[] }[] = [];
  const traffic: Traffic[] = [];
  const device = new LiveDevice([], powerOn, {
    byteSent: (byte, endUs) =>
      coming.push({ atUs: nextFrameUs(zeroUs + endUs / (1 + drift)), bytes: damage(byte) }),
    lightChanged() {},
    crash() {},
  });
  clock.followers.push((nowUs) => device.runUntil((nowUs - zeroUs) * (1 + drift)));
  return {
    ...serialTraits("the emulated port", baud),
    send(bytes) {
      traffic.push({ atUs: clock.nowUs(), bytes: [...bytes], isSent: true });
      for (const byte of bytes.flatMap((each) => damage(each))) {
        device.sendMidi(byte, (nextFrameUs(clock.nowUs()) - zeroUs) * (1 + drift));
      }
    },
    take() {
      const bytes = [];
      while (coming[0]?.atUs <= clock.nowUs()) bytes.push(...coming.shift()!.bytes);
      if (bytes.length) traffic.push({ atUs: clock.nowUs(), bytes, isSent: false });
      return traffic.splice(0);
    },
    takeTimekeeping: () => ({ stalls: clock.stalls.splice(0), noiseUs: [0] }),
    close: () => Promise.resolve(),
  };
}

/** Two ports that are each other's far end, with a delay between. */
export function cable(
  clock: SimulatedClock,
  traits: Partial<Link> = {},
  delayUs = 0,
): [Link, Link] {
  const queues: Traffic[][] = [[], []];
  return [0, 1].map((end): Link => ({
    ...serialTraits("the simulated port", 31_250),
    send(bytes) {
      queues[end].push({ atUs: clock.nowUs(), bytes: [...bytes], isSent: true });
      queues[1 - end].push({ atUs: clock.nowUs() + delayUs, bytes: [...bytes], isSent: false });
    },
    take() {
      const due = queues[end].filter(({ atUs }) => atUs <= clock.nowUs());
      queues[end] = queues[end].filter((each) => !due.includes(each));
      return due.map((each) => each.isSent ? each : { ...each, atUs: clock.nowUs() });
    },
    takeTimekeeping: () => ({ stalls: end ? [] : clock.stalls.splice(0), noiseUs: [0] }),
    close: () => Promise.resolve(),
    ...traits,
  })) as [Link, Link];
}

/** A bench on simulated ports, as a rig. */
export async function benchRig(
  profile: Profile,
  ports: Ports,
  config: Partial<BenchRigConfig> = {},
): Promise<Rig & { bench: Bench; clock: Clock }> {
  const bench = new Bench(profile, { kind: "bench", ...config }, ports);
  await bench.open();
  return {
    bench,
    clock: ports.clock,
    get info() {
      return bench.info;
    },
    play: (plan) => bench.play(plan),
    close: () => bench.close(),
  };
}

/** An emulated board with the probe in its firmware and nothing on its pins. */
export async function probedRig(
  profile: Profile,
  options?: LineOptions,
): ReturnType<typeof benchRig> {
  const clock = new SimulatedClock();
  const { powerOn } = await openSimulatedRig({ ...profile, controls: [] });
  return benchRig(profile, { clock, probe: uartOf(clock, powerOn, 250_000, options) });
}

/** How `serve` is reached. */
export interface ServedOptions extends Partial<Link> {
  /** With no probe, a person has to work it. */
  isByHand?: boolean;
}

/** A served device, the ends of its ports, and the bytes that have reached it and left it. */
export interface Served
  extends Record<"midi" | "probe" | "farProbe", Link>, Record<"heard" | "spoken", number[]> {
  rig: Awaited<ReturnType<typeof benchRig>>;
  clock: SimulatedClock;
  server: Server;
}

/** A profile's firmware or model behind the server, with its MIDI on a port of whole messages. */
export async function servedRig(
  profile: Profile,
  rigName?: string,
  { isByHand, ...traits }: ServedOptions = {},
): Promise<Served> {
  const clock = new SimulatedClock();
  const [link, midi] = cable(clock, { isRaw: false, ...traits }, (traits.transportUs ?? 0) / 2);
  const [probe, farProbe] = cable(clock, serialTraits("the simulated probe", 250_000));

  const heard: number[] = [];
  const spoken: number[] = [];
  const take = midi.take;
  midi.take = () =>
    take().map((each) => ((each.isSent ? spoken : heard).push(...each.bytes), each));

  const { powerOn } = await openSimulatedRig(profile, rigName);
  const ownClock = { nowUs: () => clock.nowUs(), wait: () => Promise.resolve() };
  const serial = { ...cable(clock)[0], send() {} };
  const server = new Server(
    profile,
    powerOn,
    ownClock,
    { midi, serial, probe: farProbe },
    () => {},
  );

  // The device goes on while the host sleeps.
  let turnedUs = clock.nowUs();
  clock.followers.push((nowUs) => {
    do {
      turnedUs = Math.min(nowUs, turnedUs + 500);
      ownClock.nowUs = () => turnedUs;
      server.turn();
    } while (turnedUs < nowUs);
  });

  const ports = {
    clock,
    midi: { link, canSend: true, description: "a simulated port" },
    probe: isByHand ? undefined : probe,
  };
  return {
    rig: await benchRig(profile, ports),
    clock,
    server,
    midi,
    probe,
    farProbe,
    heard,
    spoken,
  };
}
