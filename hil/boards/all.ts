import type { Board } from "./board.ts";
import { MEGA } from "./mega.ts";
import { UNO } from "./uno.ts";

/** The boards that can be emulated, by the name that a profile gives. */
export const BOARDS: Record<string, Board> = {
  uno: UNO,
  nano: { ...UNO, name: "Arduino Nano", pins: { ...UNO.pins, A6: { adc: 6 }, A7: { adc: 7 } } },
  mega: MEGA,
  mega2560: MEGA,
};

/** The boards to try unknown firmware on, in turn: for each chip, the one with the most pins. */
export const BOARDS_TO_TRY: readonly string[] = ["nano", "mega"];

/** The name of the first board that has the chip of another, and all of some pins. */
export function plainestBoard({ chip }: Board, pins: string[]): string {
  const fits = (board: Board): boolean =>
    board.chip === chip && pins.every((pin) => pin in board.pins);
  return Object.keys(BOARDS).find((name) => fits(BOARDS[name]))!;
}
