// Ableton Live's groove files: XML, mostly gzipped, with a clip of notes and the groove pool's amounts.

import { gunzipSync } from "node:zlib";
import { XMLParser } from "fast-xml-parser";
import { InputError } from "../files/input_error.ts";
import { MAX_FILE_BYTES } from "../files/read_file.ts";
import { xmlText } from "../files/xml.ts";
import { groupBy } from "../maths/ordered.ts";
import { stepBeats } from "./grid.ts";
import { type Groove, type GroovePoint, MAX_BEATS, stepped } from "./groove.ts";

const GRIDS = ["1/4", "1/8", "1/8T", "1/16", "1/16T", "1/32"];
const SAVE_AGAIN = "Load it into Live's groove pool, and save it from there.";
const GZIP_MAGIC = [0x1f, 0x8b];
const OLD_FORMAT_MAGIC = [0xab, 0x1e, 0x56, 0x78];

/** An element, with its attributes under "@" and its name. */
type Element = { [name: string]: Element[] | string | undefined };

/** The loop of a groove's clip, and the steps that it is divided into. */
interface Loop {
  grid: string;
  steps: number;
  startBeat: number;
  lengthBeats: number;
}

function refusal(file: string, cause: string): InputError {
  return new InputError({ file, cause, mend: SAVE_AGAIN });
}

/** The elements at the end of a path of names. */
function find(from: Element | undefined, path: string): Element[] {
  return path.split("/").reduce<Element[]>(
    (found, name) => found.flatMap((element) => element[name] as Element[] | undefined ?? []),
    from ? [from] : [],
  );
}

function numberOf(text: unknown, name: string, file: string): number {
  if (text === undefined) throw refusal(file, `the groove has no ${name}`);
  if (typeof text === "string" && text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw refusal(file, `the groove's ${name} cannot be "${text}"`);
}

/** The `Value` of the element at a path. */
function numberAt(from: Element, path: string, file: string, otherwise?: number): number {
  return numberOf(find(from, path)[0]?.["@Value"] ?? otherwise?.toString(), path, file);
}

function startsWith(bytes: Uint8Array, magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

function unzipped(bytes: Uint8Array, file: string): Uint8Array {
  if (!startsWith(bytes, GZIP_MAGIC)) return bytes;

  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    throw refusal(file, `the groove cannot be unzipped: ${(error as Error).message}`);
  }
}

function parseXml(bytes: Uint8Array, file: string): Element {
  if (startsWith(bytes, OLD_FORMAT_MAGIC)) {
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
    throw refusal(file, `bad XML: ${(error as Error).message}`);
  }
}

function readLoop(
  groove: Element,
  clip: Element,
  file: string,
  warn: (text: string) => void,
): Loop {
  const gridIndex = numberAt(groove, "Grid", file, 3);
  const grid = GRIDS[gridIndex];
  if (!grid) throw refusal(file, `the groove's Grid cannot be ${gridIndex}`);

  const startBeat = numberAt(clip, "Loop/LoopStart", file, 0);
  const lengthBeats = numberAt(clip, "Loop/LoopEnd", file) - startBeat;
  const steps = Math.round(lengthBeats / stepBeats(grid));
  const roundedBeats = steps * stepBeats(grid);
  if (steps < 1 || roundedBeats > MAX_BEATS) {
    throw refusal(file, `the groove's loop cannot be ${lengthBeats} beats long`);
  }

  if (Math.abs(lengthBeats - roundedBeats) > 1e-3) {
    warn(`its loop is rounded to ${steps} steps of ${grid}`);
  }
  return { grid, steps, startBeat, lengthBeats };
}

/** The notes within the loop, timed from its start. */
function readNotes(clip: Element, loop: Loop, file: string): GroovePoint[] {
  const notes = find(clip, "Notes/KeyTracks/KeyTrack/Notes/MidiNoteEvent")
    .filter((note) => note["@IsEnabled"] !== "false")
    .map((note) => {
      const at = numberOf(note["@Time"], "note's Time", file) - loop.startBeat;
      const velocity = numberOf(note["@Velocity"] ?? "100", "note's Velocity", file);
      return { at, velocity: Math.min(127, Math.max(1, Math.round(velocity))) };
    });

  const earliestBeat = -stepBeats(loop.grid) / 2;
  return notes.filter(({ at }) => at >= earliestBeat && at < loop.lengthBeats);
}

/** A point for each step, moved towards its nearest note. With a `timing` of 1 it is on that note. */
function pointsOf(notes: GroovePoint[], { grid, steps }: Loop, timing: number): GroovePoint[] {
  const beatsPerStep = stepBeats(grid);
  const onSteps = stepped({ beats: steps * beatsPerStep, points: notes }, grid);
  const byStep = groupBy(onSteps, ({ step }) => step);

  return Array.from({ length: steps }, (_, step) => {
    const own = byStep.get(step) ?? [];
    const nearest = own.sort((a, b) => Math.abs(a.deviation) - Math.abs(b.deviation)).at(0);
    const at = (step + timing * (nearest?.deviation ?? 0)) * beatsPerStep;
    return { at: Number(at.toFixed(12)), step, ...(nearest && { velocity: nearest.velocity }) };
  });
}

/**
 * Reads a groove with its Timing amount worked into its points. A step with no note stays straight.
 *
 * @throws {InputError}
 */
export function parseAgr(bytes: Uint8Array, file: string, warn: (text: string) => void): Groove {
  const [groove] = find(parseXml(unzipped(bytes, file), file), "Ableton/Groove");
  const [clip] = find(groove, "Clip/Value/MidiClip");
  if (!clip) throw refusal(file, "this is not an Ableton groove: it has no Groove with a MidiClip");

  const loop = readLoop(groove, clip, file, warn);
  const notes = readNotes(clip, loop, file);
  if (notes.length === 0) throw refusal(file, "the groove has no note within its loop");

  const timing = numberAt(groove, "TimingAmount", file, 100) / 100;
  const quantize = numberAt(groove, "QuantizationAmount", file, 0);
  const velocity = numberAt(groove, "VelocityAmount", file, 0);
  const random = numberAt(groove, "RandomAmount", file, 0);
  if (quantize < 0 || quantize > 100 || Math.abs(velocity) > 100 || timing < 0 || timing > 2) {
    throw refusal(file, "one of the groove's amounts is out of range");
  }
  if (random) {
    warn(`its Random amount of ${random}% has no published scale, and is left out; use humanize`);
  }

  const name = find(groove, "Name")[0]?.["@Value"] as string | undefined;
  return {
    ...(name && { name }),
    grid: loop.grid,
    beats: loop.steps * stepBeats(loop.grid),
    points: pointsOf(notes, loop, timing),
    ...(quantize && { quantize }),
    ...(velocity && { velocity }),
  };
}
