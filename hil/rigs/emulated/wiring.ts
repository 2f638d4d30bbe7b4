import type { Path } from "../../../src/files/document.ts";
import type { InputError } from "../../../src/files/input_error.ts";
import { suggest } from "../../../src/files/suggest.ts";
import { allTerminals } from "../../../src/profile/controls.ts";
import type { Terminal } from "../../../src/profile/kinds/terminal.ts";
import type { Part } from "../../../src/profile/parts.ts";
import { profileError } from "../../../src/profile/places.ts";
import type { Profile } from "../../../src/profile/profile.ts";
import { type Board, ownNameOf, type Pin } from "../../boards/board.ts";
import { expanderOf } from "../../parts/expanders.ts";
import { fittingOf } from "../../parts/kinds/all.ts";
import type { PinJob, PinUse } from "../../parts/pin_use.ts";
import { pinPlaceOf } from "./pin_place.ts";

/** Something's use of a pin, and the setting that gives it. */
interface Claim extends PinUse {
  id: string;
  path: Path;
}

const JOBS = { contact: "input", wiper: "analog", light: "output" } as const;
const LACKS = {
  input: "cannot be read",
  analog: "is no analog input",
  output: "cannot be an output",
};

function jobsOf({ port, adc }: Pin): PinJob[] {
  const jobs: PinJob[] = ["input"];
  if (adc !== undefined) jobs.push("analog");
  if (port) jobs.push("output");
  return jobs;
}

function pinNamesOf(part: Part): string[] {
  return Array.from({ length: expanderOf(part).count(part) }, (_, index) => `${part.id}/${index}`);
}

/** The pins of a board and of its parts, and who has taken each. */
class PinBook {
  readonly #profile: Profile;
  readonly #board: Board;
  readonly #parts: Part[];
  readonly #midiPins: string[];
  readonly #jobs = new Map<string, PinJob[]>();
  readonly #taken = new Map<string, Claim>();

  constructor(profile: Profile, board: Board, uart: number) {
    this.#profile = profile;
    this.#board = board;
    this.#parts = profile.parts ?? [];
    this.#midiPins = board.uarts[uart];

    for (const [name, pin] of Object.entries(board.pins)) this.#jobs.set(name, jobsOf(pin));
    for (const part of this.#parts) {
      for (const name of pinNamesOf(part)) this.#jobs.set(name, expanderOf(part).jobs);
    }
  }

  claim(claim: Claim): void {
    const { path, pin, job } = claim;
    if (!pin) {
      const setting = path.at(-1) === "pin" ? 'a "pin"' : '"pins"';
      throw this.#refuse(claim, `needs ${setting} on the ${this.#board.family.toUpperCase()} rig`);
    }

    const name = ownNameOf(this.#board, pin);
    if (!this.#jobs.has(name)) {
      throw this.#refuse(claim, `is on ${name}, which the ${this.#board.name} does not have`);
    }
    if (!this.#can(name, job)) throw this.#refuse(claim, `is on ${name}, which ${LACKS[job]}`);
    if (this.#midiPins.includes(name)) {
      throw this.#refuse(claim, `is on ${name}, which carries MIDI`);
    }
    this.#take(claim, name);
  }

  claimTerminal({ id, kind, pin: written, group, setting }: Terminal): void {
    const claim = { id, path: ["controls", group ?? id, setting], pin: written, job: JOBS[kind] };
    if (!written) return this.claim(claim);

    const { pin, more } = pinPlaceOf(this.#parts, written);
    if (kind === "wiper") this.#verifyAnalogPath(claim, pin);

    const isKey = kind === "contact" && more;
    const isPixel = kind === "light" && /^\d{1,4}$/.test(more ?? "");
    if (!isKey && !isPixel) return this.claim(claim);

    // Its place is its own, and its lines are shared.
    this.#take(claim, written);
    for (const line of isKey ? [pin, more] : [pin]) {
      const job = isKey && this.#can(line, "input") ? "input" : "output";
      this.claim({ ...claim, pin: line, job, isShared: true });
    }
  }

  #can(pin: string, job: PinJob): boolean {
    return this.#jobs.get(pin)?.includes(job) ?? false;
  }

  #verifyAnalogPath({ id, path }: Claim, pin: string): void {
    const part = this.#parts.find((each) => pin.startsWith(`${each.id}/`));
    const signal = part && expanderOf(part).readThrough?.(part);
    const name = signal && ownNameOf(this.#board, signal);
    if (!name || this.#can(name, "analog")) return;

    const cause = `${id} is on a multiplexer whose signal, ${name}, ${LACKS.analog}`;
    throw profileError(this.#profile, path, cause, "Move the signal to an analog pin.");
  }

  #take(claim: Claim, place: string): void {
    const other = this.#taken.get(place);
    if (other && !(other.isShared && claim.isShared)) {
      const cause = `${claim.id} is on ${place}, and so is ${other.id}`;
      throw profileError(this.#profile, claim.path, cause, "Give each control its own pin.");
    }
    this.#taken.set(place, claim);
  }

  /** An error that lists the pins that could do the job. */
  #refuse({ id, path, job }: Claim, cause: string): InputError {
    const ofBoard = Object.keys(this.#board.pins)
      .filter((name) => this.#can(name, job) && !this.#midiPins.includes(name));
    const ofParts = this.#parts.map(pinNamesOf)
      .filter(([first]) => this.#can(first, job))
      .map((names) => `${names[0]} to ${names.at(-1)}`.toLowerCase());

    return profileError(
      this.#profile,
      path,
      `${id} ${cause}`,
      suggest("", [...ofBoard, ...ofParts]),
    );
  }
}

/** @throws {InputError} if a pin is missing, unknown, taken, or cannot do the job. */
export function verifyWiring(profile: Profile, board: Board, uart: number): void {
  const book = new PinBook(profile, board, uart);

  for (const part of profile.parts ?? []) {
    const id = part.id.toLowerCase();
    for (const use of expanderOf(part).pins(part)) book.claim({ ...use, id, path: ["parts", id] });
  }

  for (const assembly of profile.assemblies ?? []) {
    const { id } = assembly;
    for (const use of fittingOf(assembly)?.pins(assembly) ?? []) {
      book.claim({ ...use, id, path: ["controls", id, "pins"] });
    }
  }

  for (const terminal of allTerminals(profile)) book.claimTerminal(terminal);
}
