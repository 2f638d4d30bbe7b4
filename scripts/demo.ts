// Checks the sound example pedal and a faulty one, and succeeds if they pass and fail.

import { join, relative } from "node:path";
import { firmwarePath } from "../firmware/catalogue.ts";

const RUNS = [
  { name: "sound", profile: "pedal/pedal.jsonc", exit: 0 },
  { name: "faulty", profile: "pedal/faulty.jsonc", exit: 1 },
];

const main = new URL("../src/main.ts", import.meta.url).href;
for (const { name, profile, exit } of RUNS) {
  const args = [
    "check",
    relative(".", firmwarePath(profile)),
    "--out",
    join("reports", "demo", name),
  ];
  console.log(`\nThe ${name} pedal:\n$ linecheck ${args.join(" ")}\n`);
  const { code } = await new Deno.Command(Deno.execPath(), { args: ["run", "-A", main, ...args] })
    .spawn().status;
  if (code === exit) continue;
  console.error(`The ${name} pedal should end with exit code ${exit}, not ${code}.`);
  Deno.exit(1);
}
console.log(
  `\nThe faulty pedal failed, as it should. Open ${
    join("reports", "demo", "faulty", "report.html")
  }`,
);
