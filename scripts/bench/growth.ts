// How the cost of quantizing, verifying and merging grows with the work. Each job is
// timed at a size and at a tenth of it, and beside a library that only reads the same data.

import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseMidi } from "midi-file";
import { Random } from "../../src/maths/random.ts";
import { applyGroove, type JsonObject, mergeTemplate, verifyGroove } from "../../src/mod.ts";
import { tempFolder } from "../../testing/files.ts";
import { bestMs, type Figure, inSeconds, times } from "./figure.ts";

/** Ten times the work may cost this many times as much: sorting and the garbage collector add to it. */
const MOST_GROWTH = 20;

interface Job {
  size: number;
  peer: string;
  /** Makes the input, and gives the work and the peer's. */
  prepare(size: number): [ours: () => unknown, peers: () => unknown];
}

const folder = tempFolder();
const SETTINGS = { swing: 58, strength: 80 };

/** Loose sixteenths on three drums, at 96 PPQN, so that each time is one byte. */
function performanceOf(notes: number): Uint8Array {
  const random = new Random(1);
  const bytes = Buffer.alloc(22 + 8 * notes + 4);
  bytes.write("4d546864000000060000000100604d54726b", "hex");
  bytes.writeUInt32BE(8 * notes + 4, 18);
  for (let index = 0, lastTick = 0; index < notes; index++) {
    const tick = 24 * (index + 1) + random.integer(-8, 8);
    const note = random.pick([36, 38, 42]);
    bytes.set(
      [tick - lastTick, 0x99, note, random.integer(30, 120), 4, 0x89, note, 64],
      22 + 8 * index,
    );
    lastTick = tick + 4;
  }
  bytes.write("00ff2f00", 22 + 8 * notes, "hex");
  return new Uint8Array(bytes);
}

/** Both sides change, add, remove and move some of the widgets, a few of them the same ones. */
function sides(size: number): JsonObject[] {
  const widgets = Array.from(
    { length: size },
    (_, i) => ({ id: `w${i}`, type: "button", label: `Pad ${i}`, level: 0 }),
  );
  const edited = (seed: number): JsonObject => {
    const random = new Random(seed);
    const places = widgets.flatMap((widget, place) => {
      const luck = random.integer(0, 99);
      if (luck === 0) return [];
      const own = {
        widget: { ...widget, level: luck < 10 ? seed : 0 },
        place: luck === 10 ? random.between(0, size) : place,
      };
      return luck === 11 ? [own, { widget: { ...widget, id: `${seed}-${place}` }, place }] : [own];
    });
    return { widgets: places.sort((a, b) => a.place - b.place).map(({ widget }) => widget) };
  };
  return [{ widgets }, edited(1), edited(2)];
}

const JOBS: Record<string, Job> = {
  "groove apply, notes": {
    size: 1_000_000,
    peer: "midi-file reading it",
    prepare(size) {
      const bytes = performanceOf(size);
      return [() => applyGroove(bytes, SETTINGS), () => parseMidi(bytes)];
    },
  },
  "groove verify, notes": {
    size: 1_000_000,
    peer: "midi-file reading both",
    prepare(size) {
      const played = performanceOf(size);
      const files = [played, applyGroove(played, SETTINGS).bytes];
      const [before, after] = files.map((
        bytes,
        i,
      ) => (writeFileSync(join(folder, `${i}.mid`), bytes), join(folder, `${i}.mid`)));
      return [
        () => verifyGroove(before, after, SETTINGS),
        () => files.map((bytes) => parseMidi(bytes)),
      ];
    },
  },
  "template merge, objects": {
    size: 100_000,
    peer: "JSON writing and reading all three",
    prepare(size) {
      const [base, template, project] = sides(size);
      return [
        () => mergeTemplate(base, template, project),
        () => JSON.parse(JSON.stringify([base, template, project])),
      ];
    },
  },
};

export function files(): Figure[] {
  return Object.entries(JOBS).map(([name, { size, peer, prepare }]) => {
    const [[small, peerSmall], [large, peerLarge]] = [size / 10, size].map((each) =>
      prepare(each).map((work) => bestMs(work))
    );
    return {
      what: `${name}: ${size}`,
      ours: `${inSeconds(large)}; ${times(large / small)} a tenth`,
      peer: `${peer}: ${inSeconds(peerLarge)}; ${times(peerLarge / peerSmall)}`,
      target: `${MOST_GROWTH}× a tenth`,
      isMet: large / small <= MOST_GROWTH,
    };
  });
}
