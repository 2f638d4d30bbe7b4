/** A MIDI 1.0 message for one channel. Channels count from 1; pitch bend runs from 0 to 16383. */
export type ChannelMessage =
  | { kind: "note-off" | "note-on"; channel: number; note: number; velocity: number }
  | { kind: "key-pressure"; channel: number; note: number; value: number }
  | { kind: "cc"; channel: number; controller: number; value: number }
  | { kind: "program"; channel: number; program: number }
  | { kind: "channel-pressure" | "pitch-bend"; channel: number; value: number };

/** The real-time messages, by their byte. They may stand between any two bytes of a stream. */
export const REALTIME = {
  clock: 0xf8,
  start: 0xfa,
  continue: 0xfb,
  stop: 0xfc,
  "active-sensing": 0xfe,
  reset: 0xff,
} as const;

export type RealtimeName = keyof typeof REALTIME;

/** Any MIDI 1.0 message. SysEx `data` is what stands between F0 and F7. */
export type MidiMessage =
  | ChannelMessage
  | { kind: "sysex"; data: number[] }
  | { kind: "time-code" | "song-position" | "song-select"; value: number }
  | { kind: "tune-request" }
  | { kind: "realtime"; name: RealtimeName };

/** The status bytes of channel messages, on channel 1. */
export const NOTE_OFF = 0x80;
export const NOTE_ON = 0x90;
export const KEY_PRESSURE = 0xa0;
export const CONTROL_CHANGE = 0xb0;
export const PROGRAM_CHANGE = 0xc0;
export const CHANNEL_PRESSURE = 0xd0;
export const PITCH_BEND = 0xe0;

export const SYSEX = 0xf0;
export const END_OF_SYSEX = 0xf7;
export const FIRST_REALTIME = 0xf8;

export const CLOCKS_PER_BEAT = 24;

export const DIN_BAUD = 31_250;

/** A byte of DIN MIDI: ten bits at 31,250 baud. */
export const DIN_BYTE_US = 320;

/** Whether a status byte is that of a program change or of channel pressure. */
export function hasOneDataByte(status: number): boolean {
  return status >> 5 === 6;
}

/** How many data bytes follow a status byte; for SysEx, as many as there are. */
export function dataBytesAfter(status: number): number {
  if (status < SYSEX) return hasOneDataByte(status) ? 1 : 2;
  return [Infinity, 1, 2, 1][status - SYSEX] ?? 0;
}

/** Bytes as monitors show them: "B0 14 7F". */
export function hex(bytes: readonly number[]): string {
  return bytes.map((byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ");
}

/** Bytes from pairs of hex digits, with anything between them. */
export function fromHex(text: string): number[] {
  return (text.match(/[\da-f]{2}/gi) ?? []).map((byte) => parseInt(byte, 16));
}

/** A message in words: "CC 20 = 127 on channel 1". */
export function describeMessage(message: MidiMessage): string {
  const where = "channel" in message ? ` on channel ${message.channel}` : "";
  switch (message.kind) {
    case "note-on":
      return `note-${message.velocity ? "on" : "off"} ${message.note}${where}`;
    case "note-off":
      return `note-off ${message.note}${where}`;
    case "key-pressure":
      return `key pressure ${message.note} = ${message.value}${where}`;
    case "cc":
      return `CC ${message.controller} = ${message.value}${where}`;
    case "program":
      return `program ${message.program}${where}`;
    case "sysex":
      return `SysEx of ${message.data.length} bytes`;
    case "tune-request":
      return "tune request";
    case "realtime":
      return message.name.replace("-", " ");
    default:
      return `${message.kind.replace("-", " ")} ${message.value}${where}`;
  }
}
