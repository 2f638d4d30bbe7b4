// The library against the command.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  assertRefused,
  commandIn,
  contentsOf,
  execute,
  HOME,
  ROOT,
  tempFile,
  tempFolder,
} from "../../testing/files.ts";
import { test } from "../../testing/needs.ts";
import { userFolder } from "../../testing/user_folder.ts";
import * as linecheck from "../mod.ts";

const MOD = import.meta.resolve("../mod.ts");

/** Runs one call of the library in a program of its own, and gives what it returned. It must print nothing. */
async function called(folder, call) {
  const output = join(tempFolder(), "output.json");
  const program = tempFile(
    "program.js",
    `import * as linecheck from "${MOD}";
    Deno.writeTextFileSync(${JSON.stringify(output)}, JSON.stringify(await linecheck.${call}));`,
  );

  const args = ["run", "-A", "--no-check", "-c", join(ROOT, "deno.json"), program];
  assert.deepEqual(await execute(Deno.execPath(), args, folder), {
    code: 0,
    stdout: "",
    stderr: "",
  }, call);
  return JSON.parse(readFileSync(output, "utf8"));
}

async function assertAsTheCommand(folder, call, line) {
  const stateOf =
    () => [contentsOf(folder), readdirSync(folder), existsSync(HOME) && contentsOf(HOME)];
  const before = stateOf();
  const returned = await called(folder, call);
  assert.deepEqual(stateOf(), before, `${call} wrote something`);

  const { json } = await commandIn(folder)(`${line} --json`);
  const timeless = ({ startedAt: _started, elapsedMs: _elapsed, ...rest }) => rest;
  assert.deepEqual(timeless(returned), timeless(json), call);
  return returned;
}

test("check on a .hex gives what the command prints, and neither prints nor writes (slow)", async () => {
  const run = await assertAsTheCommand(userFolder(), 'check(["pedal.hex"])', "check pedal.hex");
  assert.equal(run.verdict, "pass");
  assert.ok(
    run.results.some(({ check, status }) => check === "button.debounce" && status === "pass"),
  );
});

Deno.test("so it does on a profile, with flags as options", async () => {
  const call = 'check(["pedal.json"], { only: ["button.mapping", "boot"], seed: 7, shard: "1/2" })';
  const run = await assertAsTheCommand(
    userFolder(),
    call,
    "check pedal.json --only button.mapping,boot --seed 7 --shard 1/2",
  );
  assert.deepEqual([run.seed, run.results.map(({ check }) => check)], [7, ["boot.quiet"]]);
});

test("so does every other function that only reads (slow)", async () => {
  const folder = userFolder();
  await commandIn(folder)("check pedal.json --rig model --only boot --out run");

  for (
    const [call, line] of [
      [
        'analyze("log.txt", { profile: "pedal.json", jitter: 3 })',
        "analyze log.txt --profile pedal.json --jitter 3",
      ],
      [
        'check(["pedal.json"], { rig: "model", soak: "30s" })',
        "check pedal.json --rig model --soak 30s",
      ],
      ['compare("run", "run")', "compare run run"],
      ['conform(["debounce.json"])', "conform debounce.json"],
      [
        'conform(["debounce.json"], { update: true, dryRun: true })',
        "conform debounce.json --update --dry-run",
      ],
      ['grooveExtract("take.mid", { grid: "1/8" })', "groove extract take.mid --grid 1/8"],
      ['grooveList(["funk"])', "groove list funk"],
      [
        'grooveVerify("take.mid", "raw.mid", { swing: 58 })',
        "groove verify take.mid raw.mid --swing 58",
      ],
      ["history({ limit: 3 })", "history --limit 3"],
      ["historyNames()", "history names"],
      [
        'inspect("song.lpproj", { profile: "pedal.json" })',
        "inspect song.lpproj --profile pedal.json",
      ],
      ['learn("song.lpproj")', "learn song.lpproj"],
      ['merge(["run"])', "merge run"],
      ['profile("pedal.json")', "profile pedal.json"],
      [
        'templateDrift("master.lpproj", ["song.lpproj"])',
        "template drift master.lpproj song.lpproj",
      ],
      [
        'templateMerge("base.json", "master.json", "songs/a.json")',
        "template merge base.json master.json songs/a.json",
      ],
      ['templateRefresh(["songs"], { dryRun: true })', "template refresh songs --dry-run"],
      ['templateResolve("songs/a.json")', "template resolve songs/a.json"],
      ['templateStatus(["songs"])', "template status songs"],
    ]
  ) await assertAsTheCommand(folder, call, line);
});

test("historyRerun makes a run again in its own folder, and throws what the command would say (slow)", async () => {
  const folder = userFolder();
  const elsewhere = tempFolder();
  const first = await commandIn(folder)("check other.json --only input --seed 5 --out run --json");
  const { runs: [{ id }] } = await called(elsewhere, 'history({ device: "other", limit: 1 })');

  const again = await called(elsewhere, `historyRerun(${id})`);
  assert.deepEqual([again.seed, again.results], [5, first.json.results]);
  assert.equal(readdirSync(join(folder, "reports")).length, 1);
  assert.deepEqual(readdirSync(elsewhere), []);

  Deno.removeSync(join(folder, "pedal.hex"));
  const thrown = await called(elsewhere, `historyRerun(${id}).catch(String)`);
  assert.match(thrown, /^InputError: .*pedal\.hex/);
});

Deno.test("those whose command needs --out write nothing without it", () => {
  const folder = userFolder();
  const before = contentsOf(folder);

  // Two notes in three are late.
  assert.equal(linecheck.grooveApply(join(folder, "take.mid")).moved, 21);
  assert.match(
    linecheck.scenario(join(folder, "log.txt"), { profile: join(folder, "pedal.json") }).text,
    /press: drums/,
  );
  assert.deepEqual(contentsOf(folder), before);
});

Deno.test("a slip in an option is refused by its name", async () => {
  const { check } = linecheck;
  await assertRefused(
    () => check(["a.hex"], { onyl: ["pot"] }),
    undefined,
    /no option "onyl"\n.*"only"/,
  );
  await assertRefused(
    () => check(["a.hex"], { only: "pot" }),
    undefined,
    /"only" of check cannot be "pot"\n.*list/,
  );
  await assertRefused(
    () => check(["a.hex"], { shard: "3/2" }),
    undefined,
    /"shard" of check cannot be "3\/2"/,
  );
  await assertRefused(() => check(["a.hex"], { jobs: 0 }), undefined, /from 1 to 64/);
  await assertRefused(() => check("a.hex"), undefined, /needs a list of files/);
  await assertRefused(() => check([]), undefined, /needs a list of files/);
  await assertRefused(() => linecheck.analyze(["a.mid"]), undefined, /analyze needs a file's name/);
  await assertRefused(() => linecheck.compare("old"), undefined, /compare needs a file's name/);
});
