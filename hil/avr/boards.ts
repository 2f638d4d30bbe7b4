import {
  type AVRPortConfig,
  type AVRTimerConfig,
  portBConfig,
  portCConfig,
  portDConfig,
  timer0Config,
  timer1Config,
  timer2Config,
} from "avr8js";

/** A microcontroller, as data. */
export interface Chip {
  name: string;
  flashBytes: number;
  /** The last address of its SRAM. */
  ramEnd: number;
  eepromBytes: number;
  ports: Record<string, AVRPortConfig>;
  timers: AVRTimerConfig[];
  /** The `ramEnd` of smaller chips whose firmware runs on it unchanged. */
  alsoRuns: number[];
}

/** Where a board's pin goes: a bit of a port, a channel of the ADC, or both. */
export interface Pin {
  port?: string;
  bit?: number;
  adc?: number;
}

/** A board, as data. */
export interface Board {
  name: string;
  chip: Chip;
  clockHz: number;
  pins: Record<string, Pin>;
  /** Other names for pins. */
  aliases: Record<string, string>;
  /** The pins that carry MIDI. */
  uart: { rx: string; tx: string };
}

const ATMEGA328P: Chip = {
  name: "ATmega328P",
  flashBytes: 0x8000,
  ramEnd: 0x8ff,
  eepromBytes: 1024,
  ports: { B: portBConfig, C: portCConfig, D: portDConfig },
  timers: [timer0Config, timer1Config, timer2Config],
  alsoRuns: [0x4ff], // The ATmega168.
};

function numbered<T>(prefix: string, first: number, count: number, make: (i: number) => T) {
  return Object.fromEntries(
    Array.from({ length: count }, (_, i) => [prefix + (first + i), make(i)]),
  );
}

const UNO: Board = {
  name: "Arduino Uno",
  chip: ATMEGA328P,
  clockHz: 16_000_000,
  pins: {
    ...numbered("D", 0, 8, (bit) => ({ port: "D", bit })),
    ...numbered("D", 8, 6, (bit) => ({ port: "B", bit })),
    ...numbered("A", 0, 6, (bit) => ({ port: "C", bit, adc: bit })),
  },
  aliases: { ...numbered("D", 14, 6, (i) => `A${i}`), LED_BUILTIN: "D13" },
  uart: { rx: "D0", tx: "D1" },
};

/** The boards that the AVR rig can be, by the name that a profile gives. */
export const BOARDS: Record<string, Board> = {
  uno: UNO,
  nano: { ...UNO, name: "Arduino Nano", pins: { ...UNO.pins, A6: { adc: 6 }, A7: { adc: 7 } } },
};
