import { FULL_COUNTS, REST_COUNTS } from "../../../src/maths/counts.ts";
import type { Bounce, Plan, Stimulus } from "../../../src/trace/plan.ts";
import { RigError, RigLimit } from "../../../src/trace/rig.ts";
import type { Observed } from "../../../src/trace/trace.ts";
import { DIN_BYTE_US } from "../../../src/wire/midi.ts";
import { encodeMessage } from "../../../src/wire/midi_encoder.ts";
import { MidiParser } from "../../../src/wire/midi_parser.ts";
import type { Link } from "../../links/link.ts";
import { bounceEdgesUs } from "../../parts/bounce.ts";
import { readingsOf } from "../../parts/wiper.ts";
import type { ProbeEvent } from "../../probe/client.ts";
import { OP, ROLE } from "../../probe/protocol.ts";
import type { Channels } from "./channels.ts";
import { eventsOf, type InputStep, type Step } from "./steps.ts";

/** A plan made ready to play. Times still count from its zero. */
export interface Script {
  events: ProbeEvent[];
  /** What the host sends itself. */
  sends: { atUs: number; bytes: number[] }[];
  /** What the events do, as a trace shows it. */
  played: Observed<"contact" | "wiper" | "midi-in">[];
}

/** A bounce with more edges than this keeps only its longest gaps as they are. */
const MOST_EDGES = 16;
/** How many it keeps. */
const KEPT_GAPS = 5;

type Input = Channels["inputs"][number];

function countsOf({ control }: Input, isClosed: boolean): number {
  if (control.kind === "wiper") return REST_COUNTS;
  return isClosed === (control.active === "high") ? FULL_COUNTS : 0;
}

/** The first gaps are a microsecond longer, to take up what does not divide. */
function evenEdgesUs(fromUs: number, toUs: number, gaps: number): number[] {
  if (gaps === 0) return [fromUs];

  const gapUs = Math.floor((toUs - fromUs) / gaps);
  const spareUs = (toUs - fromUs) % gaps;
  return Array.from(
    { length: gaps + 1 },
    (_, index) => fromUs + index * gapUs + Math.min(index, spareUs),
  );
}

/**
 * A dense bounce has too many edges to send. Its longest gaps, which decide whether a debounce
 * holds, stay; between them the edges are spread evenly, so that each stretch is two events.
 */
export function thinned(edgesUs: number[]): number[] {
  if (edgesUs.length <= MOST_EDGES) return edgesUs;

  const gaps = edgesUs.slice(1).map((atUs, index) => ({ index, gapUs: atUs - edgesUs[index] }));
  const longest = gaps.sort((a, b) => b.gapUs - a.gapUs).slice(0, KEPT_GAPS);
  const stretchEnds = longest.map(({ index }) => index).sort((a, b) => a - b);

  let first = 0;
  return [...stretchEnds, edgesUs.length - 1].flatMap((last) => {
    const stretch = evenEdgesUs(edgesUs[first], edgesUs[last], last - first);
    first = last + 1;
    return stretch;
  });
}

function roleOf({ control }: Input): number {
  if (control.kind === "wiper") return ROLE.wiper;
  return control.active === "low" ? ROLE.closesLow : ROLE.closesHigh;
}

/** The events that take over a device's controls, with everything at rest. */
export function attachment({ inputs, lights }: Channels, atUs: number): ProbeEvent[] {
  return [
    ...inputs.map((input) => ({
      atUs,
      op: OP.input,
      operands: [input.slot, input.pin, roleOf(input), countsOf(input, false)],
    })),
    ...lights.map(({ slot, pin }) => ({ atUs, op: OP.light, operands: [slot, pin] })),
  ];
}

/** What a script is written for. Without a `line`, the probe carries the MIDI. */
export interface Stage {
  inputs: Channels["inputs"];
  tickUs: number;
  line?: Pick<Link, "isRaw" | "byteUs">;
}

/** A contact's edges, no closer together than the probe's clock can place them. */
function contactEdgesUs(bounce: Bounce | undefined, tickUs: number): number[] {
  if (!bounce) return [0];

  const minGapUs = Math.max(bounce.minGapUs ?? 0, tickUs);
  const maxGapUs = Math.max(bounce.maxGapUs, 2 * minGapUs);
  return thinned(bounceEdgesUs({ ...bounce, minGapUs, maxGapUs }));
}

function inputSteps(
  stimulus: Exclude<Stimulus, { kind: "midi" }>,
  stage: Stage,
  played: Script["played"],
): InputStep[] {
  if (stimulus.kind === "finger" || stimulus.kind === "i2c") {
    throw new RigLimit("the bench has no finger and no I²C master");
  }

  const { control, kind } = stimulus;
  const atUs = Math.round(stimulus.atUs);
  const input = stage.inputs.find((each) => each.control.id === control);
  if (!input || (input.control.kind === "wiper") !== (kind === "wiper")) {
    const noun = kind === "wiper" ? "pot" : "button";
    throw new RigError(`The plan moves "${control}", which is no ${noun} within reach.`);
  }

  const { slot } = input;
  if (kind === "wiper") {
    const [low, high] = readingsOf(stimulus.counts, stimulus.noise)
      .map((counts) => Math.min(FULL_COUNTS, Math.max(0, counts)));
    played.push({ kind, atUs, control, counts: stimulus.counts });
    return [{ atUs, slot, counts: low, spread: Math.min(255, high - low), isContact: false }];
  }

  return contactEdgesUs(stimulus.bounce, stage.tickUs).map((afterUs, index) => {
    const closed = stimulus.closed === (index % 2 === 0);
    played.push({ kind, atUs: atUs + afterUs, control, closed });
    return {
      atUs: atUs + afterUs,
      slot,
      counts: countsOf(input, closed),
      spread: 0,
      isContact: true,
    };
  });
}

/**
 * Works out every edge and byte of a plan.
 *
 * @throws {RigLimit} for bytes that a port of whole messages cannot carry.
 */
export function scriptOf({ stimuli, durationUs }: Plan, stage: Stage): Script {
  const { line } = stage;
  const script: Script = { events: [], sends: [], played: [] };
  const parser = new MidiParser();
  const wholeMessages = (bytes: number[]): number[][] =>
    parser.push(bytes).map(({ message }) => {
      if (message.kind !== "malformed") return encodeMessage(message);
      throw new RigLimit("a MIDI port carries only whole messages; these bytes need a serial line");
    });

  let lineFreeUs = 0;
  /** Bytes that all but follow on do so exactly, which lets them share an event. */
  const takeLine = (fromUs: number, lengthUs: number): number => {
    const atUs = fromUs < lineFreeUs + 2 ? lineFreeUs : Math.round(fromUs);
    lineFreeUs = atUs + lengthUs;
    return atUs;
  };

  const steps = stimuli.toSorted((a, b) => a.atUs - b.atUs).flatMap((stimulus): Step[] => {
    if (stimulus.kind !== "midi") return inputSteps(stimulus, stage, script.played);
    if (!line) {
      return stimulus.bytes.map((byte) => {
        const atUs = takeLine(stimulus.atUs, DIN_BYTE_US);
        script.played.push({ kind: "midi-in", atUs: lineFreeUs, byte });
        return { atUs, byte };
      });
    }
    for (const bytes of line.isRaw ? [stimulus.bytes] : wholeMessages(stimulus.bytes)) {
      script.sends.push({ atUs: takeLine(stimulus.atUs, bytes.length * line.byteUs), bytes });
    }
    return [];
  });

  const inTime = <T extends { atUs: number }>(items: T[]): T[] =>
    items.filter(({ atUs }) => atUs <= durationUs).sort((a, b) => a.atUs - b.atUs);
  return {
    events: eventsOf(inTime(steps)),
    sends: inTime(script.sends),
    played: inTime(script.played),
  };
}
