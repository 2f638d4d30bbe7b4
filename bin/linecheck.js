#!/usr/bin/env node
// The installed command. It runs the package's JavaScript on the Deno that was installed with it.

import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";

const RIG_FAILED = 3;

function denoPath() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    return "deno"; // The package is optional, and has no build for some systems.
  }
}

const main = fileURLToPath(new URL("../dist/src/main.js", import.meta.url));
// The user's own deno.json and lock file have no say in how linecheck runs.
const flags = ["-A", "--quiet", "--no-config", "--no-lock", "--node-modules-dir=manual"];
const child = spawn(denoPath(), ["run", ...flags, main, ...process.argv.slice(2)], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => {
  console.error(`linecheck needs Deno 2.9 or later on the PATH: ${error.message}`);
  process.exit(RIG_FAILED);
});
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
