// The terminal of `serve`: the device's lights and crashes go out, and typed lines work its controls.

import process from "node:process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { mayReadInput } from "../../../hil/links/libc.ts";
import { InputError } from "../../files/input_error.ts";
import type { ServedDevice, ServeOptions } from "../../lab/serve.ts";
import { note } from "./output.ts";

const TAP_MS = 80;
/** A light that changes faster than this is shown only as it ends up. */
const SHOW_EVERY_MS = 100;

export const USAGE = 'Type "tap NAME", "press NAME", "release NAME" or "turn NAME 0..100".';

async function obey(line: string, device: ServedDevice): Promise<void> {
  const [, pot, percent] = /^turn +(.+?) +(\d{1,2}(?:\.\d+)?|100)%?$/i.exec(line) ?? [];
  if (pot) return device.turn(pot, Number(percent));

  const [, verb, button] = /^(tap|press|release) +(.+)$/i.exec(line) ?? [];
  if (!verb) return note(USAGE);

  if (!/release/i.test(verb)) {
    device.press(button);
    await sleep(TAP_MS);
  }
  if (!/press/i.test(verb)) {
    device.release(button);
    await sleep(TAP_MS);
  }
}

function noteRefusal(error: unknown): void {
  if (!(error instanceof InputError)) throw error;
  const [{ cause, mend }] = error.problems;
  note(`${cause} ${mend}`);
}

export class ServedConsole {
  /** The latest line for each light, and under "" for the last crash; and those that have been shown. */
  readonly #latest = new Map<string, string>();
  readonly #shown = new Map<string, string>();
  #timer: ReturnType<typeof setInterval> | undefined;
  #input: ReturnType<typeof createInterface> | undefined;

  readonly onEvent: ServeOptions["onEvent"] = (event) => {
    if (event.kind === "crash") this.#latest.set("", event.text);
    else if (event.kind === "behind") {
      note(
        `The host ran the device up to ${Math.round(event.byUs / 1000)} ms late. ` +
          "A check allows for that only if its rig names the probe.",
      );
    } else {
      const state = event.level ? `lit, ${Math.round(100 * event.level)}%` : "dark";
      this.#latest.set(event.control, `${event.control}: ${state}`);
    }
  };

  open(device: ServedDevice): void {
    this.#timer = setInterval(() => this.#showChanges(), SHOW_EVERY_MS);
    if (!mayReadInput()) return;

    let obeying = Promise.resolve();
    this.#input = createInterface({ input: process.stdin }).on("line", (line) => {
      if (line.trim()) obeying = obeying.then(() => obey(line.trim(), device)).catch(noteRefusal);
    });
  }

  close(): void {
    clearInterval(this.#timer);
    this.#input?.close();
    process.stdin.unref?.();
  }

  #showChanges(): void {
    for (const [id, text] of this.#latest) {
      if (this.#shown.get(id) !== text) note(text);
      this.#shown.set(id, text);
    }
  }
}
