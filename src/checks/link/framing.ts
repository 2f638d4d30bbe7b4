import { count } from "../../maths/wording.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import { END, ESC, slipFramed, withChecksum } from "../../wire/slip.ts";
import { type Check, defineCheck, type Playing } from "../base/check.ts";
import { type Conversation, type Dialect, type Numbered, payloadOf } from "./conversation.ts";
import { blamed, brokenLine, converse, hasLine, type Line, surveyLine, TIMEOUT } from "./line.ts";

/** Payloads around the usual sizes of a buffer, and past them all. */
const OVERSIZES = [63, 64, 128, 255, 256, 257, 600, 1100];
/** A long frame is sent in pieces, so that it is the frame's buffer that overflows and not the UART's. */
const PIECE_BYTES = 16;
/** Bad frames carry a series that no conversation has. */
const BAD_SERIES = 0xee;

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

function trialsFor(dialect: Dialect): Trial[] {
  const checked = withChecksum(payloadOf(BAD_SERIES, 1, 8), dialect);
  const frame = slipFramed(checked);
  const hasCrc = withChecksum([], dialect).length > 0;
  const afresh = "Start afresh at every END: the length, the checksum and a pending escape.";
  const verify =
    "Act on a frame only if its checksum is right. SLIPStreamCRC delivers bad ones too.";
  const stale =
    "Start the checksum afresh after a frame that overflows the buffer. SLIPStreamCRC does not: " +
    "make its buffer two bytes longer than the longest frame, or reset its parser.";
  const flipped = [2, checked.length - 3, checked.length - 1].map((at) => ({
    what: `a frame with a bit wrong in byte ${at}`,
    bytes: slipFramed(checked.with(at, checked[at] ^ 0x10)),
    isBad: true,
    mend: verify,
  }));
  return [
    ...hasCrc ? flipped : [],
    ...[2, 5, frame.length - 2].map((length) => ({
      what: `a frame cut after ${length} bytes`,
      bytes: frame.slice(0, length),
      mend: afresh,
    })),
    { what: "a frame cut within an escape", bytes: [...frame.slice(0, 4), ESC], mend: afresh },
    { what: "empty frames", bytes: [END, END, END], mend: "Pass over a frame with nothing in it." },
    {
      what: "a line of text",
      bytes: [...new TextEncoder().encode("Starting...\r\n")],
      mend: afresh,
    },
    {
      what: "a pause within itself",
      bytes: [],
      pauseMs: 30,
      mend: "A frame ends at END, not at a pause.",
    },
    ...OVERSIZES.map((size) => ({
      what: `a frame of ${size} bytes`,
      bytes: slipFramed(
        withChecksum(
          Array.from({ length: size }, (_, i) => i ? 0x20 + i % 0x5f : BAD_SERIES),
          dialect,
        ),
      ),
      mend: hasCrc ? stale : "Drop what does not fit, and start afresh at the next END.",
    })),
  ];
}

/** Plays each trial, then the good frame that it may spoil, then one more to put things right. */
function* play(conversation: Conversation, line: Line, trials: Trial[]): Playing<Numbered[]> {
  const restMs = 2 * line.roundTripMs + 10;
  const byteMs = line.byteUs / 1000;
  for (const { bytes, pauseMs } of trials) {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      conversation.add(bytes.slice(at, at + PIECE_BYTES)).wait(
        Math.max(2 * PIECE_BYTES * byteMs, line.roundTripMs / 2),
      );
    }
    conversation.wait(restMs + bytes.length * byteMs).say({ pauseMs });
    conversation.wait(restMs).say();
    conversation.wait(restMs);
  }
  yield* conversation.play();
  return conversation.sent.filter((_, index) => index % 2 === 0);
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

    const trials = trialsFor(line.dialect);
    const fresh = (): Conversation => converse(context, line.dialect, context.budget.timeoutMs);
    const conversation = fresh();
    const after = yield* play(conversation, line, trials);
    const trace = conversation.trace!;
    const drawnBy = <T extends { atUs: number }>(replies: T[], index: number): T[] =>
      between(replies, conversation.sent[2 * index - 1]?.atUs ?? -Infinity, after[index].atUs);
    const isText = ({ payload }: Conversation["corrupt"][number]): boolean =>
      payload?.[0] === "S".charCodeAt(0);
    const isPlainWire = line.dialect.crc?.toLowerCase() !== "none" &&
      conversation.corrupt.some(isText) &&
      trials.every(({ isBad }, index) => !isBad || drawnBy(conversation.corrupt, index).length);
    if (isPlainWire) return notMeasured("it sends bytes back without reading their frames");

    // A frame that is lost by chance is link.roundtrip's to judge; a spoilt one is lost every time.
    let spoilt = trials.filter((_, index) => after[index].echoes === 0);
    for (let round = 0; round < 2 && spoilt.length; round++) {
      const again = yield* play(fresh(), line, spoilt);
      spoilt = spoilt.filter((_, index) => again[index].echoes === 0);
    }
    const acted = trials.filter(({ isBad }, index) =>
      isBad &&
      drawnBy(conversation.unexpected, index).some(({ payload }) => payload?.[1] === BAD_SERIES)
    );
    const wrong = new Set([...spoilt, ...acted]).size;
    const figures = {
      measurements: { trials: trials.length, wrong },
      margin: atMost("wrong trials", wrong, 0),
    };
    const shown = spoilt.at(0) ?? acted.at(0);
    if (!shown) {
      return {
        status: "pass",
        message: `right after all ${count(trials.length, "kind")} of damage`,
        ...figures,
      };
    }

    const { atUs } = after[trials.indexOf(shown)];
    const restUs = 1000 * (2 * line.roundTripMs + 10);
    return blamed(context, {
      status: "fail",
      message: `${
        spoilt.length
          ? `a good frame was not accepted after ${shown.what}`
          : `it took ${shown.what} for good`
      }; ` +
        `${wrong} of ${trials.length} trials went wrong`,
      mend: spoilt.length && shown.isBad
        ? trials.find(({ isBad }) => !isBad)!.mend
        : shown.mend,
      ...figures,
      evidence: {
        trace,
        markUs: atUs,
        fromUs: atUs - (spoilt.length ? 0.2 : 2) * restUs,
        toUs: atUs + 2 * restUs,
      },
      allowsForStalls: true,
    }, "error");
  },
});
