import assert from "node:assert/strict";
import { join } from "node:path";
import { firmwarePath } from "../../firmware/catalogue.ts";
import { execute, ROOT, tempFile } from "../../testing/files.ts";

const RUNNERS = {
  "Deno.test": "registerTests(Deno.test, device, { only });",
  "node:test":
    'import { describe, it } from "node:test"; registerTests(it, device, { only, describe });',
};

for (const [runner, register] of Object.entries(RUNNERS)) {
  Deno.test(`the suite runs as tests under ${runner}`, async () => {
    const file = tempFile(
      "pedal_test.js",
      `
      import { loadProfile, openRig, registerTests } from ${
        JSON.stringify(import.meta.resolve("../mod.ts"))
      };
      const profile = loadProfile(${JSON.stringify(firmwarePath("pedal/faulty.jsonc"))});
      const device = { profile, rig: await openRig(profile) };
      const only = ["pot.range", "pot.hysteresis", "midi.note-off"];
      ${register}`,
    );
    const { code, stdout, stderr } = await execute(Deno.execPath(), [
      "test",
      "-A",
      "--no-check",
      "-c",
      join(ROOT, "deno.json"),
      file,
    ]);
    assert.equal(code, 1);
    assert.match(stdout, /pot\.range volume \.\.\. ok/);
    assert.match(stdout, /pot\.hysteresis volume \.\.\. FAILED/);
    assert.match(stdout, /fail: volume: .*\(90\/91\)/);
    assert.match(stdout + stderr, /not measured: it follows a controller/);
  });
}
