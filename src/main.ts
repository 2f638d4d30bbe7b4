import process from "node:process";
import { main } from "./cli/program.ts";

// A reader that stops early, as `head` does, must not cost the run its reports.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

process.exitCode = await main(process.argv.slice(2));
