// Listens to ports in a loop of its own, and hands over what came a few times a second.

import type { Stall } from "../../src/trace/trace.ts";
import { joinSession } from "../links/applemidi.ts";
import { Host } from "../links/host.ts";
import type { Link } from "../links/link.ts";
import { openMidi } from "../links/midi_ports.ts";
import { announce, offer } from "../links/remote.ts";
import { openSerial } from "../links/serial.ts";

const BATCH_US = 200_000;
const VERIFY_US = 1_000_000;

export type Source = { midi: string } | { network: string } | { serial: string; baud: number };

/** Times count from the start of the recording. */
export interface Batch {
  arrivals: { atUs: number; port: number; bytes: number[] }[];
  stalls: Stall[];
  nowUs: number;
}

const host = new Host();
const links: Link[] = [];
let isOver = false;

async function openSource(source: Source): Promise<Link> {
  if ("midi" in source) return (await openMidi(host, source.midi)).link;
  if ("network" in source) return await joinSession(host, source.network);
  return await openSerial(host, source.serial, source.baud);
}

/** The stalls since the last call, with times that count from `zeroUs`. */
function takeStalls(zeroUs: number): Stall[] {
  return links.flatMap((link) => link.takeTimekeeping().stalls).map((stall) => ({
    ...stall,
    atUs: Math.max(0, stall.atUs - zeroUs),
    untilUs: Math.max(0, stall.untilUs - zeroUs),
  }));
}

const service = {
  async open(sources: Source[]): Promise<string[]> {
    for (const source of sources) links.push(await openSource(source));
    return links.map(({ name }) => name);
  },

  /** Ends at `stop`, or with a `RigError` when a port is lost. */
  async listen(): Promise<void> {
    for (const link of links) link.takeTimekeeping();
    const zeroUs = host.nowUs();
    let arrivals: Batch["arrivals"] = [];
    let toldUs = zeroUs;
    let verifiedUs = zeroUs;

    const tell = (): void => {
      const stalls = takeStalls(zeroUs);
      arrivals.sort((a, b) => a.atUs - b.atUs);
      toldUs = host.nowUs();
      announce({ arrivals, stalls, nowUs: toldUs - zeroUs } satisfies Batch);
      arrivals = [];
    };

    try {
      while (!isOver) {
        await host.wait(host.nowUs() + 1000);
        links.forEach((link, port) => {
          for (const { atUs, bytes, isSent } of link.take()) {
            if (!isSent) arrivals.push({ atUs: Math.max(0, atUs - zeroUs), port, bytes });
          }
        });

        if (host.nowUs() - toldUs > BATCH_US) tell();
        if (host.nowUs() - verifiedUs < VERIFY_US) continue;
        for (const link of links) link.verify?.();
        verifiedUs = host.nowUs();
      }
    } finally {
      tell();
    }
  },

  stop(): void {
    isOver = true;
  },

  async close(): Promise<void> {
    isOver = true;
    for (const link of links.splice(0)) await link.close();
  },
};

export type RecordService = typeof service;

offer(service);
