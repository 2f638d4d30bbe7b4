type Slope = "normal" | "fast" | "phase" | "phase-frequency";

/** A timer's waveform generation mode: how it counts, and up to what. */
export type Mode = [slope: Slope, top: number | "OCRA" | "ICR"];

/** By WGM bits. Reserved modes count as normal. */
export const MODES: Record<number, Record<number, Mode>> = {
  8: {
    1: ["phase", 0xff],
    2: ["normal", "OCRA"],
    3: ["fast", 0xff],
    5: ["phase", "OCRA"],
    7: ["fast", "OCRA"],
  },
  16: {
    1: ["phase", 0xff],
    2: ["phase", 0x1ff],
    3: ["phase", 0x3ff],
    4: ["normal", "OCRA"],
    5: ["fast", 0xff],
    6: ["fast", 0x1ff],
    7: ["fast", 0x3ff],
    8: ["phase-frequency", "ICR"],
    9: ["phase-frequency", "OCRA"],
    10: ["phase", "ICR"],
    11: ["phase", "OCRA"],
    12: ["normal", "ICR"],
    14: ["fast", "ICR"],
    15: ["fast", "OCRA"],
  },
};
