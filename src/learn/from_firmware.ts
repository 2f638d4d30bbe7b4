import { basename } from "node:path";
import { InputError } from "../files/input_error.ts";
import { printedText } from "../result/wording.ts";
import type { PinTrial, PinTrials } from "../trace/pin_trial.ts";
import type { Draft } from "./base/draft.ts";
import { LEARNERS } from "./kinds/all.ts";
import { type Found, PinSearch } from "./kinds/learner.ts";

/** How long it is given to start, in turn, until something answers. */
const LEADS_US = [1_000_000, 4_000_000, 15_000_000];

const BY_HAND =
  "A matrix, a multiplexer, a strip, a display or a motor is not learned: write its profile, as in docs/surfaces.md.";

async function searchInputs(trial: PinTrial): Promise<PinSearch> {
  const search = await PinSearch.begin(trial);
  for (const pin of search.inputs) {
    for (const learner of LEARNERS) {
      const found = search.isFree(pin) && await learner.onPin?.(search, pin);
      if (found) search.found.push(found);
    }
  }
  return search;
}

/** Gives nothing if the firmware was still starting. */
async function findControls(trial: PinTrial): Promise<Found[]> {
  let search = await searchInputs(trial);
  if (/Channel: ?\d/.test(printedText(search.sentOnPresses) ?? "")) {
    trial.wire = "debug";
    search = await searchInputs(trial);
  }

  for (const learner of LEARNERS) await learner.amongTheRest?.(search);
  return search.wasEarly ? [] : search.found;
}

function pinsOf(controls: Found[]): string[] {
  return controls.flatMap(({ pins }) => pins);
}

/** What was found, but for what cannot be trusted; and notes on the pins that are left. @throws {InputError} */
function sortOut(file: string, trial: PinTrial, all: Found[]): Pick<Draft, "controls" | "notes"> {
  const used = pinsOf(all);
  const silent = trial.pulledUp.filter((pin) => !used.includes(pin));
  const dark = trial.outputs.filter((pin) => !used.includes(pin));

  // Worked as one control, a matrix's column or a multiplexer would be blamed for what the rest do.
  const shared = dark.length ? all.filter(({ entry }) => "also" in entry) : [];
  const controls = all.filter((each) => !shared.includes(each));
  const sharing = `controls seem to share ${
    pinsOf(shared).join(", ")
  }, as in a matrix or behind a multiplexer`;
  if (!controls.length) throw new InputError({ file, cause: `several ${sharing}`, mend: BY_HAND });

  const notes = [
    `Learned from ${basename(file)}: this is what the firmware does, and not what it should do. ` +
    "Hold each line against your plan, and give each control a name.",
  ];
  if (shared.length) notes.push(`Several ${sharing}. They are left out.`);
  if (silent.length) {
    notes.push(
      `Pulled up, but silent when pressed alone: ${silent.join(", ")}. ` +
        "They may be a bank's buttons, or a matrix's.",
    );
  }
  if (dark.length) {
    notes.push(
      `Outputs that follow no message: ${dark.join(", ")}. ` +
        "They may work a multiplexer, a matrix, a strip or a display, which are not learned.",
    );
  }
  return { controls, notes };
}

/**
 * Works every pin of some firmware, and sends it every note and controller.
 *
 * @param written the firmware's path as the profile should have it.
 * @throws {InputError} if nothing answers.
 */
export async function draftFromFirmware(
  file: string,
  written: string,
  trials: PinTrials,
): Promise<Draft> {
  let uarts: number[] = [];

  for (const leadUs of LEADS_US) {
    uarts = trials.start(leadUs, 0).uarts;

    // Of several ports the first is the board's USB, and is likelier to be for prints than for MIDI.
    for (const uart of uarts.toReversed()) {
      const trial = trials.start(leadUs, uart);
      const found = await findControls(trial);
      if (!found.length) continue;

      const rig = {
        ...trials.rigFor(pinsOf(found)),
        ...(uart && { uart }),
        ...(trial.wire !== "midi" && { wire: trial.wire }),
        firmware: written,
      };
      const name = basename(file).replace(/(\.ino)?(\.with_bootloader)?\.\w+$/i, "");
      return { name, rigs: { ci: rig }, ...sortOut(file, trial, found) };
    }
  }

  if (uarts.length) {
    const cause = "no pin made this firmware send MIDI, and no note or controller lit one";
    throw new InputError({ file, cause, mend: BY_HAND });
  }
  throw new InputError({
    file,
    cause: "this firmware never switches a serial port on",
    mend: "MIDI on USB or SoftwareSerial is not seen. Learn the real device, with --midi.",
  });
}
