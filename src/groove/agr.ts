// Ableton Live's groove files: XML, mostly gzipped, with a clip of notes and the groove pool's amounts.

import { gunzipSync } from "node:zlib";
import { XMLParser } from "fast-xml-parser";
import { InputError } from "../files/input_error.ts";
import { MAX_FILE_BYTES } from "../files/read_file.ts";
import { xmlText } from "../files/xml.ts";
import { groupBy } from "../maths/ordered.ts";
import { stepBeats } from "./grid.ts";
import { type Groove, MAX_BEATS, stepped } from "./groove.ts";

const GRIDS = ["1/4", "1/8", "1/8T", "1/16", "1/16T", "1/32"];
const SAVE_AGAIN = "Load it into Live's groove pool, and save it from there.";

/** An element, with its attributes under "@" and its name. */
type Element = { [name: string]: Element[] | string | undefined };

/** The elements at the end of a path of names. */
function find(from: Element | undefined, path: string): Element[] {
  return path.split("/").reduce<Element[]>(
    (found, name) => found.flatMap((element) => element[name] as Element[] | undefined ?? []),
    from ? [from] : [],
  );
}

function parseXml(bytes: Uint8Array, file: string): Element {
  const refuse = (cause: string): InputError => new InputError({ file, cause, mend: SAVE_AGAIN });
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    try {
      bytes = gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
    } catch (error) {
      throw refuse(`the groove cannot be unzipped: ${(error as Error).message}`);
    }
  }
  if ([0xab, 0x1e, 0x56, 0x78].every((byte, index) => bytes[index] === byte)) {
    throw new InputError({
      file,
      offset: 0,
      cause: "this groove is in Live's old binary format, which cannot be read",
      mend: `${SAVE_AGAIN} Or export its clip as MIDI, and use groove extract.`,
    });
  }
  const text = xmlText(bytes, file, SAVE_AGAIN);
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: "@",
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    }).parse(text);
  } catch (error) {
    throw refuse(`bad XML: ${(error as Error).message}`);
  }
}

/**
 * Reads a groove with its Timing amount worked into its points. A step with no note stays straight.
 *
 * @throws {InputError}
 */
export function parseAgr(bytes: Uint8Array, file: string, warn: (text: string) => void): Groove {
  const refuse = (cause: string): InputError => new InputError({ file, cause, mend: SAVE_AGAIN });
  const numberOf = (text: unknown, name: string): number => {
    if (typeof text === "string" && text.trim() && Number.isFinite(Number(text))) {
      return Number(text);
    }
    throw refuse(
      text === undefined ? `the groove has no ${name}` : `the groove's ${name} cannot be "${text}"`,
    );
  };
  const value = (from: Element, path: string, otherwise?: number): number =>
    numberOf(find(from, path)[0]?.["@Value"] ?? otherwise?.toString(), path);

  const [groove] = find(parseXml(bytes, file), "Ableton/Groove");
  const [clip] = find(groove, "Clip/Value/MidiClip");
  if (!clip) throw refuse("this is not an Ableton groove: it has no Groove with a MidiClip");
  const grid = GRIDS[value(groove, "Grid", 3)];
  if (!grid) throw refuse(`the groove's Grid cannot be ${value(groove, "Grid")}`);
  const start = value(clip, "Loop/LoopStart", 0);
  const end = value(clip, "Loop/LoopEnd");
  const step = stepBeats(grid);
  const steps = Math.round((end - start) / stepBeats(grid));
  if (steps < 1 || steps * step > MAX_BEATS) {
    throw refuse(`the groove's loop cannot be ${end - start} beats long`);
  }
  if (Math.abs(end - start - steps * step) > 1e-3) {
    warn(`its loop is rounded to ${steps} steps of ${grid}`);
  }

  const notes = find(clip, "Notes/KeyTracks/KeyTrack/Notes/MidiNoteEvent")
    .filter((note) => note["@IsEnabled"] !== "false")
    .map((note) => ({
      at: numberOf(note["@Time"], "note's Time") - start,
      velocity: Math.min(
        127,
        Math.max(1, Math.round(numberOf(note["@Velocity"] ?? "100", "note's Velocity"))),
      ),
    }))
    .filter(({ at }) => at >= -step / 2 && at < end - start);
  if (notes.length === 0) throw refuse("the groove has no note within its loop");

  const timing = value(groove, "TimingAmount", 100) / 100;
  const byStep = groupBy(stepped({ beats: steps * step, points: notes }, grid), ({ step }) => step);
  const points = Array.from({ length: steps }, (_, index) => {
    const [own] = byStep.get(index)?.sort((a, b) =>
      Math.abs(a.deviation) - Math.abs(b.deviation)
    ) ?? [];
    const at = Number(((index + timing * (own?.deviation ?? 0)) * step).toFixed(12));
    return { at, step: index, ...(own && { velocity: own.velocity }) };
  });
  const [quantize, velocity, random] = ["Quantization", "Velocity", "Random"].map((name) =>
    value(groove, `${name}Amount`, 0)
  );
  if (quantize < 0 || quantize > 100 || Math.abs(velocity) > 100 || timing < 0 || timing > 2) {
    throw refuse("one of the groove's amounts is out of range");
  }
  if (random) {
    warn(`its Random amount of ${random}% has no published scale, and is left out; use humanize`);
  }
  const name = find(groove, "Name")[0]?.["@Value"] as string | undefined;
  return {
    ...(name && { name }),
    grid,
    beats: steps * step,
    points,
    ...(quantize && { quantize }),
    ...(velocity && { velocity }),
  };
}
