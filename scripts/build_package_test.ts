import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execute, ROOT, tempFolder } from "../testing/files.ts";
import { NO_JACK, Running } from "../testing/live.ts";
import { testWith } from "../testing/needs.ts";
import { IS_THOROUGH } from "../testing/thorough.ts";

const IMAGE = "node_modules/linecheck/firmware/pedal/images/sound.hex";

async function succeed(cwd, program, ...args) {
  const { code, stdout, stderr } = await execute(program, args, cwd);
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

Deno.test("the package depends on the versions that the checkout is tested with", () => {
  const read = (name) => JSON.parse(Deno.readTextFileSync(join(ROOT, name)));
  for (const [name, version] of Object.entries(read("package.json").dependencies)) {
    assert.equal(
      read("deno.json").imports[name],
      version.startsWith("npm:") ? version : `npm:${name}@${version}`,
    );
  }
});

testWith(
  "npm",
  "installed from a tarball, and in a thorough run from a git URL, the command and the library work (slow)",
  async () => {
    const source = tempFolder();
    const leftOut = [".git", "dist", "node_modules", "reports"].map((name) => join(ROOT, name));
    cpSync(ROOT, source, { recursive: true, filter: (path) => !leftOut.includes(path) });
    await succeed(source, "git", "init", "-q");
    await succeed(source, "git", "add", ".");
    await succeed(
      source,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.com",
      "commit",
      "-qm",
      "test",
    );
    const tarball = join(
      source,
      (await succeed(source, "npm", "pack", "--silent")).trim().split("\n").at(-1),
    );

    for (const spec of [tarball, ...IS_THOROUGH ? [`git+${pathToFileURL(source)}`] : []]) {
      const project = tempFolder();
      Deno.writeTextFileSync(join(project, "package.json"), '{ "type": "module" }');
      await succeed(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", spec);
      const profile = "node_modules/linecheck/firmware/pedal/pedal.jsonc";
      const command = join(project, "node_modules/.bin/linecheck");
      assert.match(
        await succeed(
          project,
          command,
          "check",
          profile,
          "--only",
          "boot,button.mapping,pot.range,feedback.echo,feedback.channel",
          "--out",
          "out",
        ),
        /PASS/,
      );
      assert.match(
        Deno.readTextFileSync(join(project, "out/report.html")),
        /uPlot[^]*function drawTransfer/,
      );
      assert.match(
        await succeed(project, command, "check", IMAGE, "--only", "button.debounce"),
        /pass {2}button\.debounce[^]*PASS/,
      );
      assert.equal((await execute(command, ["check", "none.yaml"], project)).code, 2);
      for (
        const shipped of [
          "dist/src/mod.d.ts",
          "firmware/jig/jig.hex",
          "firmware/LinecheckProbe/library.properties",
        ]
      ) {
        assert.ok(existsSync(join(project, "node_modules/linecheck", shipped)), shipped);
      }
      // The rest does not depend on where it came from.
      if (spec !== tarball) continue;

      // Its workers and its native addon, with no install script run for them.
      await using server = new Running(command, ["serve", profile, "--probe", "./probe"], {
        cwd: project,
        env: NO_JACK,
      });
      await server.says(/Ctrl-C stops/);
      assert.match(
        await succeed(project, command, "latency", "--serial", "./probe", "--samples", "5"),
        /received 5/,
      );
      assert.equal(await server.stop("SIGINT"), 0);
      // The interpreter and its modules, and SQLite.
      assert.match(
        await succeed(
          project,
          command,
          "check",
          "node_modules/linecheck/firmware/four-clips/four-clips.yaml",
          "--only",
          "pot.settle",
        ),
        /PASS/,
      );
      assert.match(
        await succeed(
          project,
          command,
          "inspect",
          "node_modules/linecheck/fixtures/projects/song.lpproj",
        ),
        /21 objects/,
      );

      Deno.writeTextFileSync(
        join(project, "pedal.test.js"),
        `
      import assert from "node:assert/strict";
      import { describe, it } from "node:test";
      import { check, history, historyRerun, loadProfile, openRig, registerTests, runSuite, writeReports } from "linecheck";
      const profile = loadProfile("${profile}");
      const device = { profile, rig: await openRig(profile) };
      await writeReports(await runSuite(device, { only: ["boot"] }), "library");
      registerTests(it, device, { describe, only: ["midi.note-off"] });
      it("makes a past run again", async () => {
        const { runs } = history({ device: "sound" });
        assert.equal((await historyRerun(runs[0].id)).results[0].check, "button.debounce");
      });
      it("checks an image", async () => {
        const { results } = await check(["${IMAGE}"], { only: ["pot.range"] });
        assert.deepEqual(results.map(({ status }) => status), ["pass"]);
      });`,
      );
      assert.match(
        await succeed(project, "node", "--test", "--test-reporter=tap", "pedal.test.js"),
        /# pass 3\n[^]*# skipped 1\n/,
      );
    }
  },
);
