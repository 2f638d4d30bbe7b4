// Every flag that names something to write, tried on something that is there.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { basename, join } from "node:path";
import { commandIn, contentsOf, execute } from "../../testing/files.ts";
import { LINECHECK } from "../../testing/live.ts";
import { test } from "../../testing/needs.ts";
import { userFolder } from "../../testing/user_folder.ts";
import { check } from "../lab/check.ts";
import { describeProgram } from "./program.ts";

const MERGE = "template merge base.json master.json songs/a.json";
const OTHER_MERGE = "template merge master.json base.json master.json";

/** Each is a command line in which @ is what the flag names; a name for that; and a line that writes one of its kind. */
const FILE_FLAGS = [
  ["groove apply take.mid --swing 60 --out @", "x.mid", "groove apply raw.mid --out @"],
  ["groove extract take.mid --out @", "x.json", "groove extract raw.mid --out @"],
  ["groove extract take.mid --out @", "x.rgt", "groove extract raw.mid --out @"],
  [`${MERGE} --out @`, "x.json", `${OTHER_MERGE} --out @`],
  [`${MERGE} --patch @`, "x.json", `${OTHER_MERGE} --patch @`],
  [`${MERGE} --html @`, "x.html", "inspect master.lpproj --html @"],
  ["template status --html @ songs", "x.html", "inspect master.lpproj --html @"],
  ["template refresh --dry-run --html @ songs", "x.html", "inspect master.lpproj --html @"],
  [
    "template drift --html @ master.lpproj master.lpproj",
    "x.html",
    "inspect master.lpproj --html @",
  ],
  ["inspect --html @ master.lpproj", "x.html", "template status songs --html @"],
];

/** These only ever make a new file. */
const NEW_FILE_FLAGS = [
  "learn pedal.hex --out @",
  "scenario log.txt --profile pedal.json --out @",
  "record --serial no-such-port --out @",
  "serve pedal.json --rig model --serial @",
  "serve pedal.json --rig model --probe @",
  "template link master.json @ --create",
];

const FOLDER_FLAGS = [
  "check pedal.json --rig model --only boot --out @",
  "conform debounce.json --out @",
  "analyze log.txt --out @",
  "compare run run --out @",
  "merge run --out @",
  "groove verify take.mid take.mid --out @",
  "inspect song.lpproj --out @",
];

/** These write to a file that the flag does not name. */
const UPDATES = [
  "check pedal.json --scenario steps.yaml --update",
  "conform debounce.json --update",
  "history names --report {device}-{take}",
  "history names --capture {take}",
];

/** It needs a port, and is in latency_live_test.ts. */
const LIVE = ["latency --out"];

/** Runs a line, and asserts that each file's bytes are still in its folder, at a place that the command has named. */
async function assertKeepsAll(folder, line, run = commandIn(folder)) {
  const before = contentsOf(folder);
  const { code, stdout, stderr } = await run(line);
  const after = contentsOf(folder);

  const replaced = Object.keys(before).filter((name) => after[name] !== before[name]);
  for (const name of replaced) {
    const copy = Object.keys(after).find((each) =>
      each.startsWith(`${name}.`) && after[each] === before[name]
    );
    assert.ok(copy, `${line} lost ${name}`);
    assert.ok(stdout.includes(basename(copy)), `${line} does not name ${copy}`);
  }
  assert.deepEqual(Object.keys(after).filter((name) => name.endsWith(".tmp")), []);
  return { code, stderr, replaced };
}

async function assertRefusedWhole(folder, line, message) {
  const { code, stderr, replaced } = await assertKeepsAll(folder, line);
  assert.deepEqual({ code, replaced }, { code: 2, replaced: [] }, `${line}\n${stderr}`);
  assert.match(stderr, message, line);
}

async function assertReplaced(folder, line, run) {
  const { code, stderr, replaced } = await assertKeepsAll(folder, line, run);
  assert.ok(code < 2 && replaced.length > 0, `${line}\n${stderr}`);
}

Deno.test("every flag that writes is among those that are tried here", () => {
  const lines = [
    ...FILE_FLAGS.map(([line]) => line),
    ...NEW_FILE_FLAGS,
    ...FOLDER_FLAGS,
    ...UPDATES,
    ...LIVE,
  ];
  const untried = (command, words) => [
    ...command.options
      .filter(({ long, description }) =>
        /^--(out|html|patch|update|create)$/.test(long) || /link to make/.test(description)
      )
      .filter(({ long }) =>
        !lines.some((line) => line.startsWith(words.join(" ")) && line.split(" ").includes(long))
      )
      .map(({ long }) => [...words, long].join(" ")),
    ...command.commands.flatMap((each) => untried(each, [...words, each.name()])),
  ];
  assert.deepEqual(untried(describeProgram({}), []), []);
});

Deno.test("a page whose name is forgotten does not take the place of the first song", async () => {
  const line = "template refresh --dry-run --html songs/a.json songs/b.json";
  await assertRefusedWhole(
    userFolder(),
    line,
    /songs\/a.json: this is not a page.*\n.*name after --html missing/,
  );
});

test("no flag writes over a file of another kind (slow)", async () => {
  const folder = userFolder();
  const lines = new Set([...FILE_FLAGS.map(([line]) => line), ...NEW_FILE_FLAGS]);

  for (const line of lines) {
    const isSongsKind = line === `${MERGE} --out @`;
    for (const file of ["other.json", isSongsKind ? "raw.mid" : "songs/b.json", "song.lpproj"]) {
      const mayReplace = NEW_FILE_FLAGS.includes(line)
        ? /exists|already/
        : /name after --\w+ missing/;
      await assertRefusedWhole(folder, line.replace("@", file), mayReplace);
    }
  }

  await assertRefusedWhole(folder, "groove apply take.mid --out pedal.hex", /not a MIDI file/);
  await assertRefusedWhole(folder, "groove extract take.mid --out pedal.hex", /not a groove/);
  await assertRefusedWhole(folder, "groove extract take.mid --out raw.mid", /cannot be written/);
});

test("a path that leads through a file is refused by its name (slow)", async () => {
  const folder = userFolder();
  const lines = [
    "groove apply take.mid --out @",
    "inspect song.lpproj --html @",
    "analyze log.txt --out @",
    "compare @ @",
    "conform @",
  ];
  for (const line of lines) {
    await assertRefusedWhole(folder, line.replaceAll("@", "log.txt/x"), /^log\.txt\/x: /);
  }
});

test("a flag that replaces a file of its own kind keeps it, and says where (slow)", async () => {
  for (const [line, name, first] of FILE_FLAGS) {
    const folder = userFolder();
    await commandIn(folder)(first.replace("@", name));
    await assertReplaced(folder, line.replace("@", name));
  }

  await assertReplaced(userFolder(), "groove apply take.mid --out raw.mid");
  await assertReplaced(userFolder(), "groove apply take.mid --out take.mid");
  await assertReplaced(userFolder(), `${MERGE} --out songs/b.json`);
  await assertReplaced(userFolder(), `${MERGE} --out songs/a.json`);
});

test("a folder's earlier reports are kept, and a user's own files in it are in no danger (slow)", async () => {
  const folder = userFolder();
  await check([join(folder, "other.json")], {
    rig: "model",
    only: ["boot"],
    out: join(folder, "run"),
  });

  for (const [index, line] of FOLDER_FLAGS.entries()) {
    cpSync(join(folder, "run"), join(folder, `earlier-${index}`), { recursive: true });
    await assertReplaced(folder, line.replace("@", `earlier-${index}`));

    const name = line.startsWith("inspect")
      ? "report.html"
      : ["summary.md", "result.json", "junit.xml"][index % 3];
    mkdirSync(join(folder, `own-${index}`));
    writeFileSync(join(folder, `own-${index}`, name), "# My notes for the tour\n");
    await assertRefusedWhole(
      folder,
      line.replace("@", `own-${index}`),
      /this is not a .* by linecheck/,
    );

    await assertRefusedWhole(
      folder,
      line.replace("@", "other.json"),
      /this is a file\n.*name after --out missing/,
    );
  }
});

test("an update keeps the golden trace, the golden file and the settings that it changes (slow)", async () => {
  const folder = userFolder();
  writeFileSync(join(folder, "steps.golden.json"), '{ "version": 1, "events": [] }');
  writeFileSync(join(folder, "settings.json"), '// Mine.\n{ "version": 1 }');

  const golden = JSON.parse(readFileSync(join(folder, "debounce.json"), "utf8"));
  golden.cases[0].edges = [];
  writeFileSync(join(folder, "debounce.json"), JSON.stringify(golden));

  const run = (line) =>
    execute("env", [`LINECHECK_HOME=${folder}`, ...LINECHECK, ...line.split(" ")], folder);
  for (const line of UPDATES) await assertReplaced(folder, line, run);
});

test("a full disk leaves the earlier reports whole, and nothing else (slow)", async () => {
  const folder = userFolder();
  const line = "check pedal.json --rig model --only boot --out out";
  await commandIn(folder)(line);
  const before = contentsOf(folder);

  // Of the reports, only the page is larger than this limit. So are Deno's own caches, hence the trap.
  const limited = `trap "" XFSZ; ulimit -f 40; exec ${LINECHECK.join(" ")} ${line} --seed 2`;
  const { code, stdout, stderr } = await execute("bash", ["-c", limited], folder);

  // Deno writes those caches as it ends, when the signal can reach it again.
  assert.ok([2, 128 + constants.signals.SIGXFSZ].includes(code), `${code} ${stderr}`);
  assert.match(stderr, /report.html: this cannot be written/);
  assert.match(stdout, /^PASS /m);
  assert.deepEqual(contentsOf(folder), before);
});
