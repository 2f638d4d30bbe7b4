import { suggest } from "../../src/input/suggest.ts";
import { profileError } from "../../src/profile/load.ts";
import type { Control, Profile } from "../../src/profile/profile.ts";
import type { Board, Pin } from "./boards.ts";

/** A control and the pin that it is soldered to. */
export interface Wire {
  control: Control;
  name: string;
  pin: Pin;
}

/**
 * Puts each control of a profile on its pin of a board.
 *
 * @throws {InputError} if a pin is missing, unknown, taken, or cannot do the job.
 */
export function wireUp(profile: Profile, board: Board): Wire[] {
  const wires: Wire[] = [];
  const uart = Object.values(board.uart);
  for (const control of profile.controls) {
    const refuse = (cause: string, mend: string): Error =>
      profileError(profile, ["controls", control.id, "pin"], `${control.id} ${cause}`, mend);
    const suits = ({ adc, port }: Pin): boolean =>
      control.kind === "button" || (control.kind === "pot" ? adc : port) !== undefined;
    const usable = Object.keys(board.pins)
      .filter((name) => suits(board.pins[name]) && !uart.includes(name));
    const choices = suggest("", usable);
    if (control.pin === undefined) throw refuse('needs a "pin" on the AVR rig', choices);

    const name = board.aliases[control.pin] ?? control.pin;
    const pin = board.pins[name];
    if (!pin) throw refuse(`is on ${name}, which the ${board.name} does not have`, choices);
    if (!suits(pin)) {
      const lack = control.kind === "pot" ? "is no analog input" : "cannot be an output";
      throw refuse(`is on ${name}, which ${lack}`, choices);
    }
    if (uart.includes(name)) throw refuse(`is on ${name}, which carries MIDI`, choices);
    const other = wires.find((wire) => wire.name === name)?.control.id;
    if (other) throw refuse(`is on ${name}, and so is ${other}`, "Give each control its own pin.");
    wires.push({ control, name, pin });
  }
  return wires;
}
