import { suggest } from "../../files/suggest.ts";
import type { Address } from "../../wire/address.ts";
import { pinList, pinName, readPins, type WrittenPin } from "../syntax/pins.ts";
import { choice, flag, integer, list, object, pair, pin, text } from "../syntax/schema_parts.ts";
import type { ControlKind, Entry, ReadEntry } from "./kind.ts";
import { contactOf } from "./terminal.ts";

export interface Bank {
  kind: "bank";
  id: string;
  /** The pins of its buttons by their jobs: "next", "previous", or a bank's number. */
  pins: Record<string, string | undefined>;
  count: number;
  /** The bank at power-on, from 0. In it, controls have the addresses that the profile gives them. */
  start: number;
  wrap: boolean;
  step: number;
  changes: "number" | "channel";
  controls: string[];
  /** After a change, a pot is silent until it meets the value that it left in that bank. */
  pickup: boolean;
}

/** Where a control's message goes in a bank. What runs over wraps round. */
export function inBank({ start, step, changes }: Bank, address: Address, bank: number): Address {
  const wrapped = (value: number, size: number): number =>
    ((value + (bank - start) * step) % size + size) % size;

  if (changes === "channel") return { ...address, channel: wrapped(address.channel - 1, 16) + 1 };
  return { ...address, number: wrapped(address.number, address.kind === "nrpn" ? 16384 : 128) };
}

/** The bank that a button asks for, which may be beyond either end. */
function wantedBank(now: number, job: string): number {
  if (job === "next") return now + 1;
  if (job === "previous") return now - 1;
  return Number(job) - 1;
}

/** The bank after one of its buttons is pressed: "next", "previous", or a bank's number from 1. */
export function bankAfter({ count, wrap }: Bank, now: number, job: string): number {
  const wanted = wantedBank(now, job);
  return wrap ? (wanted + count) % count : Math.max(0, Math.min(count - 1, wanted));
}

interface WrittenBank extends Partial<Omit<Bank, "pins">> {
  pins?: { next?: WrittenPin; previous?: WrittenPin; select?: WrittenPin[] };
  transpose?: [lowest: number, highest: number];
}

function readCount(written: WrittenBank, entry: Entry): Pick<Bank, "count" | "start"> {
  const select = written.pins?.select;
  let count = written.count ?? select?.length;
  let start = (written.start ?? 1) - 1;

  if (written.transpose) {
    const [lowest, highest] = written.transpose;
    if (written.count || written.start || lowest > 0 || highest < 0 || lowest === highest) {
      const mend = 'Give a range that has 0 in it, and no "count" or "start".';
      throw entry.refuse(["transpose"], "cannot transpose so", mend);
    }
    count = highest - lowest + 1;
    start = 0 - lowest;
  }

  if (!count || start >= count || (select && select.length !== count)) {
    throw entry.refuse(
      ["count"],
      "does not say how many banks it has, or says it in two ways",
      'Give a "count" that "start" and "select" agree with.',
    );
  }
  return { count, start };
}

function readButtons({ pins }: WrittenBank, wrap: boolean, entry: Entry): Bank["pins"] {
  const { select, ...steppers } = pins ?? { next: "", previous: "" };
  if (!select && Object.keys(steppers).length < (wrap ? 1 : 2)) {
    const mend = 'Give "next" and "previous", or "select".';
    throw entry.refuse(["pins"], "cannot reach every bank and come back", mend);
  }

  const numbered = (select ?? []).map((pin, index) => [index + 1, pinName(pin)]);
  return { ...readPins(steppers), ...Object.fromEntries(numbered) };
}

/** The ids of what it moves: what it names, or else all that sends. */
function readMoved({ controls: names, changes }: WrittenBank, entry: Entry): string[] {
  const { bankable } = entry;
  const named = names?.flatMap((name, index) => {
    const found = bankable.filter(({ id, group }) => id === name || group === name);
    if (found.length) return found;

    const known = new Set(bankable.map(({ id, group }) => group ?? id));
    throw entry.refuse(
      ["controls", String(index)],
      `cannot move "${name}"`,
      suggest(name, [...known]),
    );
  });
  const moved = named ?? bankable.filter(({ sends }) => sends);

  const bent = moved.find(({ sends }) => sends?.kind === "pitchBend");
  if (bent && changes !== "channel") {
    const cause = `cannot add to the number of ${bent.id}, which sends pitch bend`;
    throw entry.refuse([], cause, 'Set "changes": "channel".');
  }
  return moved.map(({ id }) => id);
}

function read(written: WrittenBank, entry: Entry): ReadEntry {
  const { step = 1, changes = "number", pickup = false, wrap = !written.transpose } = written;
  const bank: Bank = {
    id: entry.id,
    kind: "bank",
    ...readCount(written, entry),
    pins: readButtons(written, wrap, entry),
    controls: readMoved(written, entry),
    step,
    changes,
    pickup,
    wrap,
  };
  return { assembly: bank };
}

export const BANK: ControlKind<Bank, WrittenBank> = {
  settings: {
    pins: object(
      'Its buttons, as in { "next": "D2", "previous": "D3" } or { "select": ["D2", "D3"] }.',
      { next: pin, previous: pin, select: pinList("One for each bank.", 2, 16) },
    ),
    count: integer(2, 128, "How many banks, from 2 to 128."),
    start: integer(1, 128, "The bank at power-on, from 1, which is the default."),
    transpose: pair(
      "In place of those two: the lowest and the highest setting, as in [-2, 2].",
      integer(-64, 64, "From -64 to 64."),
    ),
    wrap: flag("false if it stops at the ends; true is the default, but for a transposer."),
    step: integer(1, 127, "What each bank adds, from 1 to 127; the default is 1."),
    changes: choice(["number", "channel"], "What it adds to; the default is the number."),
    controls: list(
      "The controls that it moves; by default every button, pot and encoder.",
      text("A control's name."),
    ),
    pickup: flag("true if a pot waits until it meets the value that it left in a bank."),
  },
  required: [],
  isReadLast: true,
  read,

  terminals: (bank) => Object.entries(bank.pins).map(([job, pin]) => contactOf(bank, job, pin)),
};
