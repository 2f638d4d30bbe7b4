import { count } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import { END, ESC, slipFramed, withChecksum } from "../../wire/slip.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { type Conversation, type Dialect, type Numbered, payloadOf } from "./conversation.ts";
import { blamed, brokenLine, converse, hasLine, type Line, surveyLine, TIMEOUT } from "./line.ts";

/** Payloads around the usual sizes of a buffer, and past them all. */
const OVERSIZES = [63, 64, 128, 255, 256, 257, 600, 1100];
/** A long frame is sent in pieces, so that it is the frame's buffer that overflows and not the UART's. */
const PIECE_BYTES = 16;
/** Bad frames carry a series that no conversation has. */
const BAD_SERIES = 0xee;

const START_AFRESH = "Start afresh at every END: the length, the checksum and a pending escape.";
const VERIFY = "Act on a frame only if its checksum is right. SLIPStreamCRC delivers bad ones too.";
const RESET_CHECKSUM =
  "Start the checksum afresh after a frame that overflows the buffer. SLIPStreamCRC does not: " +
  "make its buffer two bytes longer than the longest frame, or reset its parser.";

interface Trial {
  what: string;
  /** What comes before the good frame. */
  bytes: number[];
  /** It holds no good frame, so an echo of it means that the device acted on a bad one. */
  isBad?: boolean;
  /** A pause in the middle of the good frame. */
  pauseMs?: number;
  mend: string;
}

function wrongBitTrials(checked: number[]): Trial[] {
  return [2, checked.length - 3, checked.length - 1].map((at) => ({
    what: `a frame with a bit wrong in byte ${at}`,
    bytes: slipFramed(checked.with(at, checked[at] ^ 0x10)),
    isBad: true,
    mend: VERIFY,
  }));
}

function cutTrials(frame: number[]): Trial[] {
  return [
    ...[2, 5, frame.length - 2].map((length) => ({
      what: `a frame cut after ${length} bytes`,
      bytes: frame.slice(0, length),
      mend: START_AFRESH,
    })),
    {
      what: "a frame cut within an escape",
      bytes: [...frame.slice(0, 4), ESC],
      mend: START_AFRESH,
    },
  ];
}

function oversizeTrials(dialect: Dialect, hasCrc: boolean): Trial[] {
  return OVERSIZES.map((size) => {
    const payload = Array.from({ length: size }, (_, i) => i ? 0x20 + i % 0x5f : BAD_SERIES);
    return {
      what: `a frame of ${size} bytes`,
      bytes: slipFramed(withChecksum(payload, dialect)),
      mend: hasCrc ? RESET_CHECKSUM : "Drop what does not fit, and start afresh at the next END.",
    };
  });
}

function trialsFor(dialect: Dialect): Trial[] {
  const checked = withChecksum(payloadOf(BAD_SERIES, 1, 8), dialect);
  const hasCrc = withChecksum([], dialect).length > 0;
  const text = [...new TextEncoder().encode("Starting...\r\n")];

  return [
    ...hasCrc ? wrongBitTrials(checked) : [],
    ...cutTrials(slipFramed(checked)),
    { what: "empty frames", bytes: [END, END, END], mend: "Pass over a frame with nothing in it." },
    { what: "a line of text", bytes: text, mend: START_AFRESH },
    {
      what: "a pause within itself",
      bytes: [],
      pauseMs: 30,
      mend: "A frame ends at END, not at a pause.",
    },
    ...oversizeTrials(dialect, hasCrc),
  ];
}

/** A time in which the device has done with a frame. */
function restMsOf({ roundTripMs }: Line): number {
  return 2 * roundTripMs + 10;
}

/** Some trials that have been played. */
interface Round {
  trials: Trial[];
  conversation: Conversation;
  /** The good frame that came straight after each trial. */
  goodFrames: Numbered[];
}

/** Plays each trial, then the good frame that it may spoil, then one more to put things right. */
function* play(
  context: CheckContext,
  line: Line,
  trials: Trial[],
  timeoutMs: number,
): Playing<Round> {
  const conversation = converse(context, line.dialect, timeoutMs);
  const restMs = restMsOf(line);
  const byteMs = line.byteUs / 1000;
  const pieceMs = Math.max(2 * PIECE_BYTES * byteMs, line.roundTripMs / 2);

  for (const { bytes, pauseMs } of trials) {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      conversation.add(bytes.slice(at, at + PIECE_BYTES)).wait(pieceMs);
    }
    conversation.wait(restMs + bytes.length * byteMs).say({ pauseMs });
    conversation.wait(restMs).say();
    conversation.wait(restMs);
  }

  yield* conversation.play();
  const goodFrames = conversation.sent.filter((_, index) => index % 2 === 0);
  return { trials, conversation, goodFrames };
}

/** The replies that came while a trial's own bytes were being sent. */
function repliesTo<T extends { atUs: number }>(round: Round, index: number, replies: T[]): T[] {
  const fromUs = round.conversation.sent[2 * index - 1]?.atUs ?? -Infinity;
  return between(replies, fromUs, round.goodFrames[index].atUs);
}

/** Whether the line of text and every bad frame came back as they were sent. */
function isPlainWire(round: Round, { crc }: Dialect): boolean {
  if (crc?.toLowerCase() === "none") return false;

  const { corrupt } = round.conversation;
  return corrupt.some(({ payload }) => payload?.[0] === "S".charCodeAt(0)) &&
    round.trials.every(({ isBad }, index) => !isBad || repliesTo(round, index, corrupt).length);
}

/** The trials after which the good frame was lost. */
function spoilersIn({ trials, goodFrames }: Round): Trial[] {
  return trials.filter((_, index) => goodFrames[index].echoes === 0);
}

/** The bad frames that were echoed as if they were good. */
function acceptedIn(round: Round): Trial[] {
  const { unexpected } = round.conversation;
  return round.trials.filter(({ isBad }, index) =>
    isBad && repliesTo(round, index, unexpected).some(({ payload }) => payload?.[1] === BAD_SERIES)
  );
}

function judge(line: Line, round: Round, spoilers: Trial[]): Finding {
  const { trials, conversation, goodFrames } = round;
  const accepted = acceptedIn(round);
  const wrong = new Set([...spoilers, ...accepted]).size;
  const figures = {
    measurements: { trials: trials.length, wrong },
    margin: atMost("wrong trials", wrong, 0),
  };

  const shown = spoilers.at(0) ?? accepted.at(0);
  if (!shown) {
    const message = `right after all ${count(trials.length, "kind")} of damage`;
    return { status: "pass", message, ...figures };
  }

  const isSpoiler = spoilers.length > 0;
  const fault = isSpoiler
    ? `a good frame was not accepted after ${shown.what}`
    : `it took ${shown.what} for good`;
  const { atUs } = goodFrames[trials.indexOf(shown)];
  const restUs = 1000 * restMsOf(line);
  return {
    status: "fail",
    message: `${fault}; ${wrong} of ${trials.length} trials went wrong`,
    mend: isSpoiler && shown.isBad ? START_AFRESH : shown.mend,
    ...figures,
    evidence: {
      trace: conversation.trace!,
      markUs: atUs,
      fromUs: atUs - (isSpoiler ? 0.2 : 2) * restUs,
      toUs: atUs + 2 * restUs,
    },
    allowsForStalls: true,
  };
}

export const linkFraming: Check = defineCheck({
  id: "link.framing",
  title: "The next good frame is accepted after a corrupt, cut or oversized one",
  needs: ["midi"],
  appliesTo: hasLine,
  budget: { timeoutMs: TIMEOUT },
  *run(context) {
    const line = yield* surveyLine(context);
    if ("status" in line) return brokenLine(line);
    if (line.dialect.format !== "slip") {
      return notMeasured("the line carries MIDI messages, not frames");
    }

    const { timeoutMs } = context.budget;
    const round = yield* play(context, line, trialsFor(line.dialect), timeoutMs);
    if (isPlainWire(round, line.dialect)) {
      return notMeasured("it sends bytes back without reading their frames");
    }

    // A frame that is lost by chance is link.roundtrip's to judge; a spoilt one is lost every time.
    let spoilers = spoilersIn(round);
    for (let again = 0; again < 2 && spoilers.length; again++) {
      spoilers = spoilersIn(yield* play(context, line, spoilers, timeoutMs));
    }
    return blamed(context, judge(line, round, spoilers), "error");
  },
});
