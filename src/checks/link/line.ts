import { ms } from "../../maths/wording.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { RigLost } from "../../trace/rig.ts";
import { observed } from "../../trace/trace.ts";
import { DIN_BYTE_US } from "../../wire/midi.ts";
import type { CheckContext, Limit, Playing, RigTraits } from "../base/check.ts";
import { latenciesOf, worstProbe } from "../base/probes.ts";
import type { Probe } from "../base/uncertainty.ts";
import { Conversation, type Dialect } from "./conversation.ts";

/** Opening its port resets an Arduino, for up to 3 s; its own start-up comes on top. */
const PATIENCE_MS = 6000;
const ASK_EVERY_MS = 250;
/** A simulated device is asked at these times after power-on. */
const STARTUPS_MS = [300, 1000, 3000, PATIENCE_MS];

/** The `timeoutMs` of every link check. */
export const TIMEOUT = {
  default: 1000,
  description: "Time after which an echo counts as lost, in ms",
  range: [1, 60_000],
} satisfies Limit;

/** A line that has been heard to echo. */
export interface Line {
  dialect: Dialect;
  /** The quickest first echo. */
  roundTripMs: number;
  byteUs: number;
  /** Messages that it took to draw an echo. */
  asked: number;
}

/** Link checks are for a profile with a link, and for the bench. */
export function hasLine({ link }: Profile, { staysOn }: RigTraits): boolean {
  return link !== undefined || staysOn === true;
}

/** A new conversation, whose messages cannot be taken for late ones of those just before. */
export function converse({ rig }: CheckContext, dialect: Dialect, timeoutMs: number): Conversation {
  const series = rig.staysOn ? dialect.held.count++ % 0x80 : 0;
  return new Conversation(dialect, series, timeoutMs, rig.staysOn);
}

/** The formats to try, the likelier first. MIDI gear would take a frame for program changes. */
function* formatsFor({ profile, rig }: CheckContext): Playing<Dialect["format"][]> {
  if (!profile.link) return ["slip"];
  if (profile.link.format) return [profile.link.format];
  if (!rig.capabilities.includes("raw-midi")) return ["midi"];

  const startup = rig.staysOn ? {} : { startupUs: 1000 * STARTUPS_MS[0] };
  const { byteUs } = yield { durationUs: 0, stimuli: [], isEcho: true, follows: true, ...startup };
  return Math.round(byteUs) === DIN_BYTE_US ? ["midi", "slip"] : ["slip", "midi"];
}

function lineOf(dialect: Dialect, { sent, trace }: Conversation, asked: number): Line | undefined {
  const latencies = latenciesOf(sent);
  return latencies.length
    ? { dialect, roundTripMs: Math.min(...latencies), byteUs: trace!.byteUs, asked }
    : undefined;
}

function* findSimulated(context: CheckContext, dialects: Dialect[]): Playing<Line | undefined> {
  for (const startupMs of STARTUPS_MS) {
    for (const each of dialects) {
      const dialect = { ...each, startupUs: 1000 * startupMs };
      const conversation = converse(context, dialect, TIMEOUT.default);
      conversation.say();
      conversation.wait(ASK_EVERY_MS).say();
      yield* conversation.play();

      // The first may have gone unheard, or have waited for the start-up to end.
      const startupUs = 1000 * (startupMs + TIMEOUT.default);
      const line = lineOf({ ...dialect, startupUs }, conversation, 2);
      if (line) return line;
    }
  }
  return undefined;
}

/** Asks until it is answered: in the likelier format alone for as long as a reset takes. */
function* findRunning(context: CheckContext, dialects: Dialect[]): Playing<Line> {
  let asked = 0;
  let bytesHeard = 0;

  for (const [index, dialect] of [...dialects, ...dialects.slice(0, -1)].entries()) {
    const conversation = converse(context, dialect, PATIENCE_MS);
    const share = dialects.length === 1 ? 1 : [0.6, 0.15, 0.25][index];
    let nowUs = 0;
    let askedUs = -Infinity;

    while (nowUs < 1000 * share * PATIENCE_MS) {
      if (nowUs - askedUs >= 1000 * ASK_EVERY_MS) {
        conversation.say();
        askedUs = nowUs;
        asked++;
      }

      yield* conversation.wait(10).play(false);
      const line = lineOf(dialect, conversation, asked);
      if (line) return line;
      nowUs = conversation.trace!.endUs;
    }
    bytesHeard += observed(conversation.trace!, "midi-out").length;
  }

  const advice = bytesHeard
    ? `${bytesHeard} bytes came, but none of what was sent. Check the baud rate and the CRC`
    : "not a byte came. Check the port, the cable, and that the other end sends back what it gets";
  throw new RigLost(`nothing was echoed in ${ms(PATIENCE_MS)}: ${advice}`);
}

/** Finds the line that echoes and how to speak to it, or the finding for there being none. */
export function surveyLine(context: CheckContext): Playing<Line | Finding> {
  return context.once("line", function* (): Playing<Line | Finding> {
    const { profile: { link }, rig } = context;
    if (!link && !rig.capabilities.includes("echo")) {
      return notMeasured('it takes something that echoes: a probe, or a "link" in the profile');
    }
    if (link?.format === "slip" && !rig.capabilities.includes("raw-midi")) {
      return notMeasured("a MIDI port cannot carry frames: that takes a serial line");
    }

    const held = { count: 0 };
    const dialects = (yield* formatsFor(context)).map((format) => ({ ...link, format, held }));
    if (rig.staysOn) return yield* findRunning(context, dialects);

    const line = yield* findSimulated(context, dialects);
    return line ?? {
      status: "fail",
      message: `nothing was echoed within ${ms(PATIENCE_MS)} of power-on`,
      mend:
        'Check that the firmware sends back what it gets, and that "link" names its format and CRC.',
    };
  });
}

/** The skip of the other link checks, for a line on which link.roundtrip hears nothing. */
export function brokenLine(finding: Finding): Finding {
  return finding.status === "fail"
    ? notMeasured("nothing is echoed (see link.roundtrip)")
    : finding;
}

/** The probe's line is a part of the rig, so what goes wrong on it is not the device's failure. */
export function blamed(
  { profile }: CheckContext,
  finding: Finding,
  ifTheProbes: "error" | "marginal",
): Finding {
  if (profile.link || finding.status !== "fail") return finding;
  return { ...finding, status: ifTheProbes, message: `on the probe's line, ${finding.message}` };
}

/** Evidence for the first echo that was lost, or else the slowest, among its neighbours. */
export function worstEcho(probes: readonly Probe[], { roundTripMs }: Line): Finding["evidence"] {
  const { trace, markUs, toUs } = worstProbe(probes)!;
  const aroundUs = 1000 * (2 * roundTripMs + 8);
  const wasLost = probes.some(({ latencyMs }) => latencyMs === undefined);
  return { trace, markUs, fromUs: markUs - aroundUs, toUs: (wasLost ? markUs : toUs!) + aroundUs };
}
