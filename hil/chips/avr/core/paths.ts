// Firmware spends its life on one way round its loop. That way is translated as straight code, through
// calls and returns, with an exit wherever the program turns off it.

import { functionOf, type Page, translatedAt, type TranslationHost } from "./pages.ts";

/** Room is tested once for so many cycles of instructions that only work on memory. */
const RUN_CYCLES = 24;

/** The 32 registers, the stack pointer and SREG. */
const REGISTER = String.raw`\bd\[(\d|[12]\d|3[01]|9[345])\]`;
const USE = new RegExp(REGISTER, "g");
const ASSIGNMENT = new RegExp(`${REGISTER}([|&]?)=(?!=)([^;]*);`, "g");
/** Holds after a push or a store through a pointer that may have changed one of them. */
const ALIASES = "a<32||a>89&&a<96";

/** Keeps registers in variables, so that no instruction waits for the last one's store. Each is still stored too, so an exit has nothing to do. */
class Registers {
  readonly known = new Set<string>();

  loadsFor(code: string): string {
    return [...code.matchAll(USE)].flatMap(([, at]) =>
      !this.known.has(at) && this.known.add(at) ? `v${at}=d[${at}];` : []
    ).join("");
  }

  rewritten(code: string): string {
    return code.replace(
      ASSIGNMENT,
      (_, at, operator, value) =>
        `@${at}@=v${at}=(${operator && `v${at}${operator}`}(${value}))&255;`,
    ).replace(USE, "v$1").replace(/@(\d+)@/g, "d[$1]");
  }
}

/**
 * @param places the instructions that were run, and then the one that came next.
 * @param page the code for the first, which takes over when room is short.
 */
export function compilePath(cpu: TranslationHost, places: number[], page: Page): Page {
  const pcMask = cpu.progMem.length - 1;
  const leave = (to: number | string, cycles: number): string =>
    `{room=room-${cycles}|0;pc=${typeof to === "number" ? to & pcMask : `${to}&${pcMask}`};break}`;
  const registers = new Registers();
  let body = "";
  let run = "";
  let first = 0;
  let spent = 0;
  places.slice(0, -1).forEach((pc, index) => {
    const { code, cycles, words, jump } = translatedAt(cpu, pc)!;
    const next = places[index + 1];
    const lastStart = spent;
    // A peripheral has to be told the time, and may take room away.
    const isSeen = code.includes("cpu.");
    run += registers.loadsFor(code + (jump?.when ?? "")) + (isSeen ? `room=room-${spent}|0;` : "") +
      registers.rewritten(code);
    spent = isSeen ? cycles : spent + cycles;
    if (/d\[a(--)?\]=/.test(code)) run += `if(${ALIASES})${leave(jump?.to ?? pc + words, spent)}`;
    if (jump?.when) {
      const when = registers.rewritten(jump.when);
      const isTaken = next !== (pc + words & pcMask);
      run += isTaken
        ? `if(!(${when}))${leave(pc + words, spent)}`
        : `if(${when})${leave(jump.to, spent + jump.extra!)}`;
      spent += isTaken ? jump.extra! : 0;
    } else if (typeof jump?.to === "string") {
      run += `if((${jump.to}&${pcMask})!==${next})${leave(jump.to, spent)}`;
    }
    if (!isSeen && spent < RUN_CYCLES && index < places.length - 2) return;
    const short = first ? `{pc=${places[first]};break}` : `return page(${places[0]},room);`;
    body += `if(room<=${lastStart})${short}${run}room=room-${spent}|0;\n`;
    [run, first, spent] = ["", index + 1, 0];
  });
  const end = places.at(-1) === places[0] ? "" : `pc=${places.at(-1)};break`;
  return functionOf(
    cpu,
    `path${places[0]}`,
    `${[...registers.known].map((at) => `let v${at}=0;`).join("")}for(;;){${body}${end}}`,
    { page },
  );
}
