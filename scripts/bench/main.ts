// `deno task bench [PART...] [--profile FILE]`: the figures of docs/figures.md, each beside its peer. Linux only.

import { cpus } from "node:os";
import { columns } from "../../src/report/text/columns.ts";
import { emulation } from "./emulation.ts";
import type { Part } from "./figure.ts";
import { floor } from "./floor.ts";
import { files } from "./growth.ts";
import { scale } from "./scale.ts";

const PARTS: Record<string, Part> = { emulation, floor, scale, files };
const asked = Object.keys(PARTS).filter((name) => Deno.args.includes(name));

for (const name of asked.length ? asked : Object.keys(PARTS)) {
  const figures = await PARTS[name]();
  const rows = figures.map((
    { what, ours, peer, target = "", isMet },
  ) => [what, ours, peer, target, isMet === false ? "MISSED" : ""]);
  console.log(`${columns([[name, "linecheck", "Peer", "Target"], ...rows]).join("\n")}\n`);
  if (figures.some(({ isMet }) => isMet === false)) Deno.exitCode = 1;
}
console.log(`On ${cpus().length} cores of ${cpus()[0].model}.`);
