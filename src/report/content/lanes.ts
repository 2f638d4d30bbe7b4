import { potReadings } from "../../checks/surveys/pot.ts";
import { REST_COUNTS } from "../../maths/counts.ts";
import { groupBy } from "../../maths/ordered.ts";
import { allTerminals, controlsOf } from "../../profile/controls.ts";
import type { Terminal } from "../../profile/kinds/terminal.ts";
import type { Profile } from "../../profile/profile.ts";
import type { CheckResult, Evidence, Run } from "../../result/result.ts";
import { observed } from "../../trace/trace.ts";

/** One signal of a logic analyser. */
export type Lane =
  /** Each point is a time and the value from then on: closed, counts, brightness, or a pot's value. */
  | {
    kind: Terminal["kind"] | "value" | "fader" | "drive" | "flag";
    name: string;
    points: [atUs: number, value: number][];
  }
  /** Each point is a byte and the time of its last bit. */
  | { kind: "midi"; name: string; points: [atUs: number, byte: number][] };

const AT_REST = { contact: 0, wiper: REST_COUNTS, light: 0 };

/** A picture with more controls than this cannot be read. */
const MOST_LANES = 14;

/** Faders, the refreshes of strips, and lost bytes. */
function otherLanes(evidence: Evidence): Lane[] {
  const { startUs, byteUs } = evidence;
  const lost = observed(evidence, "overrun").flatMap((
    { atUs },
  ): [number, number][] => [[Math.max(startUs, atUs - byteUs), 1], [atUs - byteUs / 10, 0]]);
  return [
    ...[...groupBy(observed(evidence, "fader"), ({ control }) => control)].filter(([, seen]) =>
      seen.length > 1
    ).flatMap(([name, seen]): Lane[] => [
      { kind: "fader", name, points: seen.map(({ atUs, counts }) => [atUs, Math.round(counts)]) },
      {
        kind: "drive",
        name: `${name} drive`,
        points: seen.map(({ atUs, drive }) => [atUs, Math.round(100 * drive)]),
      },
    ]),
    ...[...groupBy(observed(evidence, "refresh"), ({ control }) => control)].map((
      [name, seen],
    ): Lane => (
      {
        kind: "flag",
        name: `${name} being refreshed`,
        points: [
          [startUs, 0],
          ...seen.map(({ atUs, isOn }): [number, number] => [atUs, Number(isOn)]),
        ],
      }
    )),
    ...lost.length
      ? [{
        kind: "flag" as const,
        name: "bytes lost",
        points: [[startUs, 0] as [number, number], ...lost],
      }]
      : [],
  ];
}

function controlLane({ kind, id }: Terminal, evidence: Evidence): Lane {
  const points = evidence.observations.flatMap((seen): [number, number][] => {
    if (!("control" in seen) || seen.control !== id) return [];
    if (seen.kind !== "contact" && seen.kind !== "wiper" && seen.kind !== "light") return [];
    const value = seen.kind === "contact"
      ? Number(seen.closed)
      : seen.kind === "wiper"
      ? seen.counts
      : seen.level;
    return [[seen.atUs, value]];
  });
  if (points[0]?.[0] !== evidence.startUs) points.unshift([evidence.startUs, AT_REST[kind]]);
  return { kind, name: id, points };
}

/** What the result's own pot sent, if it is about one. */
function valueLanes(profile: Profile, { control }: CheckResult, evidence: Evidence): Lane[] {
  const pot = controlsOf(profile, "pot", true).find(({ id }) => id === control);
  const readings = pot ? potReadings(evidence, pot) : [];
  const points = readings.map(({ atUs, value }): [number, number] => [atUs, value]);
  return points.length ? [{ kind: "value", name: control!, points }] : [];
}

/**
 * The signals of a result's evidence in the order of cause and effect: inputs, MIDI, lights. They
 * are its own control, and whatever else changed or was held.
 */
export function lanesOf(run: Run, result: CheckResult, evidence: Evidence): Lane[] {
  const profile = run.devices.find(({ name }) => name === result.device)?.profile;
  const controls = profile ? allTerminals(profile) : [];
  const lanes = controls.map((control) => controlLane(control, evidence)).filter((
    { kind, name, points },
  ) => name === result.control || points.length > 1 || (kind === "contact" && points[0][1] === 1))
    .filter(({ name }, index) => index < MOST_LANES || name === result.control);
  const midi = (kind: "midi-in" | "midi-out", name: string): Lane => {
    // A port stamps a whole message with one time, and its bytes are drawn one after another.
    let lastUs = -Infinity;
    const points = observed(evidence, kind).map((
      { atUs, byte },
    ): [number, number] => [
      lastUs = atUs - lastUs < evidence.byteUs - 1 ? lastUs + evidence.byteUs : atUs,
      byte,
    ]);
    return {
      kind: "midi",
      name,
      points: points.filter(([atUs]) => atUs <= evidence.endUs + evidence.byteUs),
    };
  };
  const lights = lanes.filter(({ kind }) => kind === "light");
  const values = profile ? valueLanes(profile, result, evidence) : [];
  const line = evidence.isFramed ? "Frames" : "MIDI";
  const toDevice = midi("midi-in", `${line} to device`);
  return [
    ...lanes.filter(({ kind }) => kind !== "light"),
    ...toDevice.points.length || lights.length ? [toDevice] : [],
    midi("midi-out", `${line} from device`),
    ...values,
    ...otherLanes(evidence),
    ...lights,
  ];
}
