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

/** @throws {InputError} with the line. */
export function parseRgt(text: string, file: string): Groove {
  const lines = text.split("\n").map((line, index) => ({
    text: line.replace(/\s+/g, " ").trim(),
    line: index + 1,
  }))
    .filter(({ text }) => text);
  const refuse = (index: number, cause: string, mend: string): InputError =>
    new InputError({ file, line: (lines[index] ?? lines.at(-1))?.line ?? 1, cause, mend });
  const [version, beats, declared] = HEADER.map(([example, pattern], index) => {
    const found = pattern.exec(lines[index]?.text ?? "");
    if (found) return Number(found[1]);
    throw refuse(
      index,
      "the header of a REAPER groove is missing here",
      `It has a line like "${example}".`,
    );
  });
  if (version > 1) {
    throw refuse(
      0,
      `there is no version ${version} of REAPER grooves`,
      "Save it as version 0 or 1.",
    );
  }
  if (!beats || beats > MAX_BEATS) {
    throw refuse(1, `a groove cannot be ${beats} beats long`, `Give from 1 to ${MAX_BEATS}.`);
  }

  const points = lines.slice(3).map(({ text }, index): GroovePoint => {
    const fields = text.split(/\s+/);
    const [at, amplitude = -1] = fields.map(Number);
    if (fields.length > version + 1 || !fields.every((field) => NUMBER.test(field))) {
      const wanted = version ? "a position in beats and an amplitude" : "one position in beats";
      throw refuse(
        index + 3,
        `"${text.slice(0, 40)}" is not ${wanted}`,
        "Write numbers with a decimal point, as in 0.27.",
      );
    }
    if (at < -1 || at > beats + 1 || amplitude > 1) {
      const cause = amplitude > 1
        ? `an amplitude cannot be ${amplitude}`
        : `${at} is outside the ${beats} beats`;
      throw refuse(
        index + 3,
        cause,
        "Positions are in beats from the start; amplitudes are from 0 to 1, or -1 for none.",
      );
    }
    return {
      at: Math.abs(at) < ZERO_BEATS ? 0 : at,
      ...(amplitude >= 0 && { velocity: Math.max(1, Math.trunc(127.5 * amplitude)) }),
    };
  });
  if (points.length !== declared || declared === 0) {
    throw refuse(
      2,
      `the header counts ${declared} positions, and ${points.length} follow`,
      "Save the groove again, or mend the count.",
    );
  }
  return { beats, points };
}

export function formatRgt({ beats, points }: Groove): string {
  // The format has only whole beats, so a shorter cycle is repeated until it fills some.
  let turns = 1;
  while (Math.abs(turns * beats - Math.round(turns * beats)) > 1e-3) turns++;
  const rows = Array.from(
    { length: turns },
    (_, turn) => points.map((point) => ({ ...point, at: modulo(point.at, beats) + turn * beats })),
  )
    .flat().sort((a, b) => a.at - b.at)
    .map(({ at, velocity }) =>
      `${Number(at.toFixed(6))} ${velocity ? Number((velocity / 127).toFixed(6)) : -1}`
    );
  const header = [
    "Version: 1",
    `Number of beats in groove: ${Math.round(turns * beats)}`,
    `Groove: ${rows.length} positions`,
  ];
  return `${[...header, ...rows].join("\n")}\n`;
}
