// The groove files of REAPER's SWS extension: three lines of header, then a position in beats on
// each line, in version 1 with an amplitude.

import { InputError } from "../files/input_error.ts";
import { modulo } from "./grid.ts";
import { type Groove, type GroovePoint, MAX_BEATS } from "./groove.ts";

const HEADER = [
  ["Version: 0", /^version\s*:\s*(\d+)$/i],
  ["Number of beats in groove: 4", /^number of beats in groove\s*:\s*(\d+(?:\.\d+)?)$/i],
  ["Groove: 16 positions", /^groove\s*:\s*(\d+)\s+positions?$/i],
] as const;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** These files write zero as 1e-007. */
const ZERO_BEATS = 1e-6;

/** Makes the error for a line, which is counted from 0 among those that are not blank. */
type Refuse = (index: number, cause: string, mend: string) => InputError;

interface Header {
  version: number;
  beats: number;
  positions: number;
}

function parseHeader(lines: string[], refuse: Refuse): Header {
  const [version, beats, positions] = HEADER.map(([example, pattern], index) => {
    const found = pattern.exec(lines[index] ?? "");
    if (found) return Number(found[1]);

    const cause = "the header of a REAPER groove is missing here";
    throw refuse(index, cause, `It has a line like "${example}".`);
  });

  if (version > 1) {
    const cause = `there is no version ${version} of REAPER grooves`;
    throw refuse(0, cause, "Save it as version 0 or 1.");
  }
  if (!beats || beats > MAX_BEATS) {
    throw refuse(1, `a groove cannot be ${beats} beats long`, `Give from 1 to ${MAX_BEATS}.`);
  }
  return { version, beats, positions };
}

function parsePoint(text: string, index: number, header: Header, refuse: Refuse): GroovePoint {
  const { version, beats } = header;
  const fields = text.split(/\s+/);
  if (fields.length > version + 1 || !fields.every((field) => NUMBER.test(field))) {
    const wanted = version ? "a position in beats and an amplitude" : "one position in beats";
    const cause = `"${text.slice(0, 40)}" is not ${wanted}`;
    throw refuse(index, cause, "Write numbers with a decimal point, as in 0.27.");
  }

  const [at, amplitude = -1] = fields.map(Number);
  const mend = "Positions are in beats from the start; amplitudes are from 0 to 1, or -1 for none.";
  if (amplitude > 1) throw refuse(index, `an amplitude cannot be ${amplitude}`, mend);
  if (at < -1 || at > beats + 1) throw refuse(index, `${at} is outside the ${beats} beats`, mend);

  return {
    at: Math.abs(at) < ZERO_BEATS ? 0 : at,
    ...(amplitude >= 0 && { velocity: Math.max(1, Math.trunc(127.5 * amplitude)) }),
  };
}

/** @throws {InputError} with the line. */
export function parseRgt(text: string, file: string): Groove {
  const numbered = text.split("\n")
    .map((line, index) => ({ text: line.replace(/\s+/g, " ").trim(), line: index + 1 }))
    .filter(({ text }) => text);
  const lines = numbered.map(({ text }) => text);
  const refuse: Refuse = (index, cause, mend) =>
    new InputError({ file, line: (numbered[index] ?? numbered.at(-1))?.line ?? 1, cause, mend });

  const header = parseHeader(lines, refuse);
  const points = lines.slice(HEADER.length)
    .map((line, index) => parsePoint(line, HEADER.length + index, header, refuse));

  const { beats, positions } = header;
  if (points.length !== positions || positions === 0) {
    const cause = `the header counts ${positions} positions, and ${points.length} follow`;
    throw refuse(2, cause, "Save the groove again, or mend the count.");
  }
  return { beats, points };
}

function formatPoint({ at, velocity }: GroovePoint): string {
  const amplitude = velocity ? Number((velocity / 127).toFixed(6)) : -1;
  return `${Number(at.toFixed(6))} ${amplitude}`;
}

export function formatRgt({ beats, points }: Groove): string {
  // The format has only whole beats, so a shorter cycle is repeated until it fills some.
  let turns = 1;
  while (Math.abs(turns * beats - Math.round(turns * beats)) > 1e-3) turns++;

  const repeats = Array.from(
    { length: turns },
    (_, turn) => points.map((point) => ({ ...point, at: modulo(point.at, beats) + turn * beats })),
  );
  const rows = repeats.flat().sort((a, b) => a.at - b.at).map(formatPoint);

  const header = [
    "Version: 1",
    `Number of beats in groove: ${Math.round(turns * beats)}`,
    `Groove: ${rows.length} positions`,
  ];
  return `${[...header, ...rows].join("\n")}\n`;
}
