import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { firmwarePath } from "../../firmware/catalogue.ts";
import { loadProfile } from "../../src/mod.ts";
import { compiledPeer, type Figure, inSeconds, timed, times } from "./figure.ts";

const PEER_SECONDS = 8;

/** Device time over wall time. */
function speedOfSimavr(simavr: string, firmware: string): number {
  const args = ["-c", "0", simavr, firmware, String(PEER_SECONDS)];
  const printed = execFileSync("taskset", args, { encoding: "utf8" });
  const wallMs = Number(printed.trim().split("\n").at(-1));
  return 1000 * PEER_SECONDS / wallMs;
}

async function figuresOf(file: string, simavr: string): Promise<Figure[]> {
  const { name, rigs, assemblies } = loadProfile(file);
  const { firmware } = Object.values(rigs)[0] as { firmware: string };

  const peer = speedOfSimavr(simavr, firmware);
  const alone = await timed(["check", file, "--jobs", "1"], ["taskset", "-c", "0"]);
  const speed = alone.run.simulatedMs / alone.ms;
  const onOneCore = {
    what: `${name}, on one core`,
    ours: `${times(speed)} real time`,
    peer: `simavr: ${times(peer)}`,
    target: `3× simavr; it is ${times(speed / peer)}`,
    isMet: speed >= 3 * peer,
  };
  if (assemblies) return [onOneCore];

  const spread = await timed(["check", file]);
  const isSame = JSON.stringify(spread.run.results) === JSON.stringify(alone.run.results);
  const onAllCores = {
    what: `${name}, on ${availableParallelism()} cores`,
    ours: inSeconds(spread.ms),
    peer: `one core: ${inSeconds(alone.ms)}`,
    target: "10 s, and the same results",
    isMet: spread.ms < 10_000 && isSame,
  };
  return [onOneCore, onAllCores];
}

/** The whole command against simavr running the same image. `--profile FILE` adds an Uno firmware of your own. */
export async function emulation(): Promise<Figure[]> {
  const simavr = compiledPeer("peer_simavr", "-lsimavr", "-lelf");
  const flagAt = Deno.args.indexOf("--profile");
  const own = flagAt < 0 ? [] : [Deno.args[flagAt + 1]];

  const figures: Figure[] = [];
  for (const file of [firmwarePath("stage/stage.yaml"), ...own, firmwarePath("fader/fader.yaml")]) {
    figures.push(...await figuresOf(file, simavr));
  }
  return figures;
}
