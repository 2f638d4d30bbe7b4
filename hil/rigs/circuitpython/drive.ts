// The CIRCUITPY drive: the script's own folder, read-only, with the stand-in modules beside it.

import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText } from "../../../src/files/read_file.ts";

/** Where a script finds the stand-ins. Its own folder can have nothing of this name: see `#find`. */
export const RIG = "/.rig";
const MODULES = fileURLToPath(new URL("modules", import.meta.url));
/** More than any board's drive holds. */
const MAX_BYTES = 16 << 20;

/** Modules of one class each, which the real libraries keep in files of their own. */
const MIDI_MESSAGES = {
  note_on: "NoteOn",
  note_off: "NoteOff",
  control_change: "ControlChange",
  program_change: "ProgramChange",
  pitch_bend: "PitchBend",
  channel_pressure: "ChannelPressure",
  polyphonic_key_pressure: "PolyphonicKeyPressure",
  system_exclusive: "SystemExclusive",
  mtc_quarter_frame: "MtcQuarterFrame",
  timing_clock: "TimingClock",
  start: "Start",
  stop: "Stop",
  midi_continue: "Continue",
  active_sensing: "ActiveSensing",
  midi_reset: "Reset",
};
const SHORT_MODULES = new Map([
  // As in the real library, a kind of message is understood only once it has been imported.
  ...Object.entries(MIDI_MESSAGES).map(([file, name]): [string, string] => [
    `adafruit_midi/${file}.py`,
    `from ._messages import ${name}\n${name}.register_message_type()\n`,
  ]),
  ["adafruit_display_text/bitmap_label.py", "from .label import Label\n"],
]);

/** Pure Python libraries, for which the script's own copy is as good as a stand-in, or better. */
const OWN_FIRST = /^(adafruit_(midi|debouncer|simplemath|ticks)|simpleio)(\.py)?$/;

/** Strings and comments, which are passed over, and the start of a `while`. */
const PIECES =
  /("""|''')(?:\\[^]|[^\\])*?\1|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|#.*|^([ \t]*)while\b(?![^\n]*:=)/gm;

export class ScriptDrive {
  /** The place of each `while`, by the number that it reports itself with. */
  readonly loops: string[] = [];
  readonly #root: string;
  readonly #files = new Map<string, Uint8Array | string[] | undefined>();

  constructor(folder: string) {
    this.#root = realpathSync(folder);
  }

  /** A file's bytes or a folder's names. The path is absolute, as the script sees it. */
  at(path: string): Uint8Array | string[] | undefined {
    const steps: string[] = [];
    for (const step of path.split("/")) {
      if (step === "..") steps.pop();
      else if (step && step !== ".") steps.push(step);
    }
    const key = steps.join("/");
    if (!this.#files.has(key)) this.#files.set(key, this.#find(steps));
    return this.#files.get(key);
  }

  /** A module that is on the drive, but only compiled. */
  isCompiled(module: string): boolean {
    const path = module.replaceAll(".", "/");
    return ["/", "/lib/"].some((folder) =>
      [".mpy", "/__init__.mpy"].some((end) => this.at(folder + path + end))
    );
  }

  #find([first, ...rest]: string[]): Uint8Array | string[] | undefined {
    if (`/${first}` === RIG) {
      if (OWN_FIRST.test(rest[0]) && this.#hasSource(rest[0].replace(/\.py$/, ""))) {
        return undefined;
      }
      const short = SHORT_MODULES.get(rest.join("/"));
      return short ? new TextEncoder().encode(short) : read(realpathSync(MODULES), rest);
    }
    const steps = first === undefined ? [] : [first, ...rest];
    const found = read(this.#root, steps);
    return found instanceof Uint8Array && /\.py$/i.test(steps.at(-1)!)
      ? this.#watched(found, steps.join("/"))
      : found;
  }

  #hasSource(name: string): boolean {
    return ["/", "/lib/"].some((folder) =>
      [".py", "/__init__.py"].some((end) => this.at(folder + name + end))
    );
  }

  /** Makes each `while` report its turns, so that time passes in it and an endless one can be named. */
  #watched(bytes: Uint8Array, name: string): Uint8Array {
    let text: string;
    try {
      text = decodeText(bytes, name);
    } catch {
      text = new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n");
    }
    let line = 1;
    let counted = 0;
    return new TextEncoder().encode(text.replace(PIECES, (piece, _quotes, indent, offset) => {
      if (indent === undefined) return piece;
      for (; counted < offset; counted++) if (text[counted] === "\n") line++;
      return `${piece} _linecheck_turn(${this.loops.push(`${name}:${line}`) - 1}) and `;
    }));
  }
}

/** Like a board's drive, it does not tell capitals apart. A link that leads out of the root leads nowhere. */
function read(root: string, steps: string[]): Uint8Array | string[] | undefined {
  try {
    const path = realpathSync(steps.reduce((folder, step) => {
      const names = readdirSync(folder);
      const name = names.includes(step)
        ? step
        : names.find((each) => each.toLowerCase() === step.toLowerCase());
      if (name === undefined) throw new Error("no such file");
      return join(folder, name);
    }, root));
    if (path !== root && !path.startsWith(root.endsWith(sep) ? root : root + sep)) return undefined;
    const info = statSync(path);
    if (info.isDirectory()) return readdirSync(path).sort();
    return info.isFile() && info.size <= MAX_BYTES ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}
