// Serial lines that carry MIDI in another form.

import type { WireFormat } from "../../src/profile/profile.ts";
import { blePackets, BleReader, type Stamped } from "../../src/wire/ble_midi.ts";
import { debugInput, DebugReader } from "../../src/wire/debug_text.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { SlipDecoder, slipFramed } from "../../src/wire/slip.ts";
import type { Link, Traffic } from "./link.ts";

export interface Translator {
  description: string;
  /** The line's bytes for some whole messages. */
  toLine(messages: Stamped[]): number[];
  /** The MIDI bytes that one more byte from the line completes. */
  fromLine(byte: number): number[];
  /** By their own times, the longest that a message has waited for a later one to go with it. */
  heldMs: number;
}

class DebugTranslator implements Translator {
  readonly description = "debug text";
  readonly heldMs = 0;
  private readonly reader = new DebugReader();

  toLine(messages: Stamped[]): number[] {
    return debugInput(messages.flatMap(({ bytes }) => bytes));
  }

  fromLine(byte: number): number[] {
    return this.reader.push(byte);
  }
}

class BleTranslator implements Translator {
  readonly description = "BLE-MIDI packets";
  heldMs = 0;
  private readonly frames = new SlipDecoder({ crc: "none" });
  private readonly reader = new BleReader();

  toLine(messages: Stamped[]): number[] {
    return blePackets(messages).flatMap(slipFramed);
  }

  fromLine(byte: number): number[] {
    const messages = this.frames.push([byte]).flatMap(({ payload }) => this.reader.push(payload));
    if (messages.length) {
      this.heldMs = Math.max(this.heldMs, messages.at(-1)!.atMs - messages[0].atMs & 8191);
    }
    return messages.flatMap(({ bytes }) => bytes);
  }
}

export function translatorFor(format: Exclude<WireFormat, "midi">): Translator {
  return format === "debug" ? new DebugTranslator() : new BleTranslator();
}

/** The time of a MIDI byte, each of which takes a little over two on the line. A host sends no faster than on DIN. */
export function translatedByteUs(lineByteUs: number): number {
  return Math.max(DIN_BYTE_US, 7 / 3 * lineByteUs);
}

/** A serial line as a port of whole messages. */
export function translatedLink(line: Link, translator: Translator, nowUs: () => number): Link {
  const sent: Traffic[] = [];
  return {
    name: line.name,
    isRaw: false,
    byteUs: translatedByteUs(line.byteUs),
    leadUs: 0,
    transportUs: line.transportUs + 8 * line.byteUs,
    details: { "Serial line": translator.description },
    send(bytes) {
      sent.push({ atUs: nowUs(), bytes: [...bytes], isSent: true });
      line.send(translator.toLine([{ atMs: nowUs() / 1000, bytes: [...bytes] }]));
    },
    take: () => [
      ...sent.splice(0),
      ...line.take().filter(({ isSent }) => !isSent).map((each) => ({
        ...each,
        bytes: each.bytes.flatMap((byte) => translator.fromLine(byte)),
      })).filter(({ bytes }) => bytes.length),
    ],
    takeTimekeeping: () => line.takeTimekeeping(),
    verify: () => line.verify?.(),
    close: () => line.close(),
  };
}
