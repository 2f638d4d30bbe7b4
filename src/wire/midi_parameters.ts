import type { ChannelMessage, MidiMessage } from "./midi.ts";
import { split14 } from "./midi_encoder.ts";

/** A 14-bit value that travels as several control changes. */
export interface Parameter {
  kind: "cc14" | "nrpn" | "rpn";
  channel: number;
  /** For `cc14`, the controller of the coarse byte, 0 to 31; the fine byte is 32 above it. */
  number: number;
  value: number;
}

/** A parameter as one control change left it. */
export interface ParameterChange extends Parameter {
  /** True after the coarse byte, when the fine byte counts as 0 and may yet follow. */
  coarse: boolean;
}

const FINE = 32;
const DATA_ENTRY = 6;
const INCREMENT = 96;
const DECREMENT = 97;
/** The controller of a parameter number's coarse byte; that of its fine byte is one below. */
const SELECT = { nrpn: 99, rpn: 101 } as const;
const NULL_PARAMETER = 16383;

function stepOf(controller: number): number {
  if (controller === INCREMENT) return 1;
  return controller === DECREMENT ? -1 : 0;
}

/** The control changes that set a parameter, coarse byte first. @throws {RangeError} */
export function encodeParameter({ kind, channel, number, value }: Parameter): ChannelMessage[] {
  const cc = (controller: number, value: number): ChannelMessage => ({
    kind: "cc",
    channel,
    controller,
    value,
  });
  const [msb, lsb] = split14("value", value);
  if (kind === "cc14") {
    if (number >= FINE) throw new RangeError(`A 14-bit CC is numbered 0 to 31, not ${number}`);
    return [cc(number, msb), cc(number + FINE, lsb)];
  }

  const [high, low] = split14("number", number);
  return [
    cc(SELECT[kind], high),
    cc(SELECT[kind] - 1, low),
    cc(DATA_ENTRY, msb),
    cc(DATA_ENTRY + FINE, lsb),
  ];
}

interface ChannelState {
  selected: "nrpn" | "rpn";
  numbers: Record<"nrpn" | "rpn", number>;
  /** By kind and number. */
  values: Map<string, number>;
}

/**
 * Follows 14-bit CC, NRPN and RPN through a stream of messages, as MIDI 1.0 tells a receiver to: a
 * coarse byte clears the fine one, and a fine byte alone keeps the coarse one.
 */
export class ParameterDecoder {
  readonly #channels: ChannelState[] = Array.from({ length: 16 }, () => ({
    selected: "rpn",
    numbers: { nrpn: NULL_PARAMETER, rpn: NULL_PARAMETER },
    values: new Map(),
  }));

  /** Takes the next message, and returns the parameter that it changed, if any. */
  push(message: MidiMessage): ParameterChange | undefined {
    if (message.kind !== "cc") return undefined;
    const { channel, controller, value: byte } = message;
    const state = this.#channels[channel - 1];

    if (controller >= SELECT.nrpn - 1 && controller <= SELECT.rpn) {
      state.selected = controller <= SELECT.nrpn ? "nrpn" : "rpn";
      const old = state.numbers[state.selected];
      state.numbers[state.selected] = controller % 2 ? byte << 7 | old & 0x7f : old & 0x3f80 | byte;
      return undefined;
    }

    const step = stepOf(controller);
    const selected = state.numbers[state.selected];
    const isEntry = selected !== NULL_PARAMETER &&
      (step !== 0 || controller === DATA_ENTRY || controller === DATA_ENTRY + FINE);
    if (!isEntry && controller >= 2 * FINE) return undefined;

    const kind = isEntry ? state.selected : "cc14";
    const number = isEntry ? selected : controller % FINE;
    const old = state.values.get(`${kind} ${number}`) ?? 0;
    const coarse = controller < FINE;
    const entered = coarse ? byte << 7 : old & 0x3f80 | byte;
    const value = step ? Math.min(16383, Math.max(0, old + step)) : entered;
    state.values.set(`${kind} ${number}`, value);
    return { kind, channel, number, value, coarse };
  }
}
