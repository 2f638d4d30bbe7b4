// Firmware spends its life on one way round its loop. That way is translated as straight code, through
// calls and returns, with an exit wherever the program turns off it.

import { functionOf, type Page, translatedAt, type TranslationHost } from "./pages.ts";

/** Room is tested once for so many cycles of instructions that only work on memory. */
const RUN_CYCLES = 24;

/** The 32 registers, the stack pointer and SREG. */
const REGISTER = String.raw`\bd\[(\d|[12]\d|3[01]|9[345])\]`;
const USE = new RegExp(REGISTER, "g");
const ASSIGNMENT = new RegExp(`${REGISTER}([|&]?)=(?!=)([^;]*);`, "g");
/** A push, or a store through a pointer. */
const INDIRECT_STORE = /d\[a(--)?\]=/;
/** Holds after such a store, if it may have changed a register. */
const ALIASES = "a<32||a>89&&a<96";

/** Keeps registers in variables, so that no instruction waits for the last one's store. Each is still stored too, so an exit has nothing to do. */
class Registers {
  readonly known = new Set<string>();

  loadsFor(code: string): string {
    let loads = "";
    for (const [, at] of code.matchAll(USE)) {
      if (!this.known.has(at)) loads += `v${at}=d[${at}];`;
      this.known.add(at);
    }
    return loads;
  }

  rewritten(code: string): string {
    return code.replace(
      ASSIGNMENT,
      (_, at, operator, value) =>
        `@${at}@=v${at}=(${operator && `v${at}${operator}`}(${value}))&255;`,
    ).replace(USE, "v$1").replace(/@(\d+)@/g, "d[$1]");
  }
}

/** Instructions that share one test of room. */
interface Run {
  code: string;
  instructions: number;
  /** The cycles that are still to be taken from the room at its end. */
  cycles: number;
  /** How many cycles into it its last instruction starts. */
  lastStart: number;
}

/** Translates the run that starts at `places[first]`. */
function translateRun(
  cpu: TranslationHost,
  places: number[],
  first: number,
  registers: Registers,
): Run {
  const pcMask = cpu.progMem.length - 1;
  const leave = (to: number | string, cycles: number): string =>
    `{room=room-${cycles}|0;pc=${typeof to === "number" ? to & pcMask : `${to}&${pcMask}`};break}`;
  let run = "";
  let spent = 0;

  for (let index = first;; index++) {
    const pc = places[index];
    const next = places[index + 1];
    const { code, cycles, words, jump } = translatedAt(cpu, pc)!;
    const lastStart = spent;

    // A peripheral has to be told the time, and may take room away.
    const callsCore = code.includes("cpu.");
    run += registers.loadsFor(code + (jump?.when ?? ""));
    if (callsCore) run += `room=room-${spent}|0;`;
    run += registers.rewritten(code);
    spent = callsCore ? cycles : spent + cycles;

    if (INDIRECT_STORE.test(code)) run += `if(${ALIASES})${leave(jump?.to ?? pc + words, spent)}`;

    if (jump?.when) {
      const when = registers.rewritten(jump.when);
      const isTaken = next !== (pc + words & pcMask);
      run += isTaken
        ? `if(!(${when}))${leave(pc + words, spent)}`
        : `if(${when})${leave(jump.to, spent + jump.extra!)}`;
      if (isTaken) spent += jump.extra!;
    } else if (typeof jump?.to === "string") {
      run += `if((${jump.to}&${pcMask})!==${next})${leave(jump.to, spent)}`;
    }

    const isLast = index === places.length - 2;
    if (callsCore || spent >= RUN_CYCLES || isLast) {
      return { code: run, instructions: index + 1 - first, cycles: spent, lastStart };
    }
  }
}

/**
 * @param places the instructions that were run, and then the one that came next.
 * @param page the code for the first, which takes over when room is short.
 */
export function compilePath(cpu: TranslationHost, places: number[], page: Page): Page {
  const registers = new Registers();
  let body = "";
  let first = 0;
  while (first < places.length - 1) {
    const { code, instructions, cycles, lastStart } = translateRun(cpu, places, first, registers);
    const whenShort = first ? `{pc=${places[first]};break}` : `return page(${places[0]},room);`;
    body += `if(room<=${lastStart})${whenShort}${code}room=room-${cycles}|0;\n`;
    first += instructions;
  }

  const variables = [...registers.known].map((at) => `let v${at}=0;`).join("");
  const isLoop = places.at(-1) === places[0];
  const end = isLoop ? "" : `pc=${places.at(-1)};break`;
  return functionOf(cpu, `path${places[0]}`, `${variables}for(;;){${body}${end}}`, { page });
}
