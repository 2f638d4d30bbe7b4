// The source against the rules of docs/architecture.md.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { circleIn, importsOf, loadedWith, SOURCES, sourceText } from "../testing/sources.ts";
import { describeProgram } from "./cli/program.ts";
import * as library from "./mod.ts";
import { CONTROL_KINDS } from "./profile/kinds/all.ts";

/** From the bottom. Folders of one floor may import each other in one direction. */
const FLOORS = [
  ["src/wire", "src/files", "src/maths"],
  ["src/groove", "src/template", "src/looper", "src/reference"],
  ["src/profile"],
  ["src/trace", "src/result"],
  ["src/checks", "src/learn", "src/capture", "src/conform", "hil"],
  ["src/suite", "src/compare", "src/history", "src/report"],
  ["src/lab"],
  ["src/cli", "src/mod.ts", "src/main.ts"],
];

const IMPORTS = SOURCES.flatMap((file) => importsOf(file).map((other) => [file, other]));

const isIn = (file, ...places) =>
  places.some((place) => file === place || file.startsWith(`${place}/`));
const floorOf = (file) => FLOORS.findIndex((places) => isIn(file, ...places));
const importsWhere = (isWrong) =>
  IMPORTS.filter(([from, to]) => isWrong(from, to)).map((pair) => pair.join(" → "));

/** The lines of some files that fit a pattern, comments aside. */
function linesWith(pattern, files) {
  return files.flatMap((file) =>
    sourceText(file).split("\n")
      .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line) && pattern.test(line))
      .map((line) => `${file}: ${line.trim()}`)
  );
}

Deno.test("every file is on a floor, and imports from no floor above it", () => {
  assert.ok(IMPORTS.length > 1000);
  assert.deepEqual(SOURCES.filter((file) => floorOf(file) < 0), []);
  assert.deepEqual(importsWhere((from, to) => floorOf(to) > floorOf(from)), []);
});

Deno.test("no files or folders import each other in a circle, through types or otherwise", () => {
  assert.deepEqual(circleIn([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);

  const atDepth = (depth) => (file) => file.split("/").slice(0, depth).join("/");
  for (const nodeOf of [(file) => file, dirname, atDepth(2), atDepth(3), atDepth(4)]) {
    assert.equal(circleIn(IMPORTS.map((pair) => pair.map(nodeOf)))?.join(" → "), undefined);
  }
});

Deno.test("rigs and checks know nothing of each other, and only the lab opens a rig", () => {
  assert.deepEqual(
    importsWhere((from, to) => isIn(from, "hil") && !isIn(to, "hil") && floorOf(to) >= 4),
    [],
  );
  // The terminal asks libc whether it may read its input.
  const isRig = (file) => isIn(file, "hil") && file !== "hil/links/libc.ts";
  assert.deepEqual(
    importsWhere((from, to) => isRig(to) && !isIn(from, "hil", "src/lab", "src/mod.ts")),
    [],
  );
});

Deno.test("parts know no chip, and one list alone names each chip", () => {
  assert.deepEqual(
    importsWhere((from, to) =>
      isIn(from, "hil/parts", "hil/circuit", "hil/boards") && isIn(to, "hil/chips", "hil/rigs")
    ),
    [],
  );
  assert.deepEqual(
    importsWhere((from, to) => isIn(to, "hil/chips/avr") && !isIn(from, "hil/chips/avr")),
    ["hil/rigs/emulated/chips.ts → hil/chips/avr/avr_firmware.ts"],
  );
});

Deno.test("a shared file does not branch on the kind of a control", () => {
  for (const kind of Object.keys(CONTROL_KINDS)) {
    const own = new RegExp(`/${kind.replace("-", "_")}(/|\\.ts)`);
    const shared = SOURCES.filter((file) => floorOf(file) >= 2 && !own.test(file));
    assert.deepEqual(linesWith(new RegExp(`([!=]==|case) "${kind}"`), shared), []);
  }
});

Deno.test("what changes in a chip or a part is in a field that is saved", () => {
  // The core's are its translated code and where it is in a run.
  const saved = SOURCES.filter((file) =>
    isIn(file, "hil/chips", "hil/circuit", "hil/parts") && !file.endsWith("/core.ts")
  );
  assert.deepEqual(linesWith(/^ {2}#\w+[!?]?(:| =)/, saved), []);
});

Deno.test("only the writer writes", () => {
  // One copies a database to a temporary folder, and the other links to a pseudo-terminal.
  const allowed = ["src/files", "src/looper/lpproj/database.ts", "hil/serve/serve_worker.ts"];
  const writes =
    /\b(writeFile|appendFile|copyFile|cp|rename|rm|rmdir|unlink|mkdir|symlink|truncate)Sync\b|node:fs\/promises|createWriteStream|Deno\.(write|remove|create)/;
  assert.deepEqual(linesWith(writes, SOURCES.filter((file) => !isIn(file, ...allowed))), []);
});

Deno.test("only the command prints", () => {
  const silent = SOURCES.filter((file) =>
    isIn(file, "src") && floorOf(file) < 7 && file !== "src/suite/register_tests.ts"
  );
  assert.deepEqual(linesWith(/process\.std(out|err)|console\./, silent), []);
});

Deno.test("each command has a file in cli and in lab, and is exported under its name with an example", () => {
  const leaves = (command, words) =>
    command.commands.length
      ? command.commands.flatMap((each) => leaves(each, [...words, each.name()]))
      : [words];

  for (const words of leaves(describeProgram({}), [])) {
    // A group's default command goes by the group's name.
    const own = words.join(" ") === "history list" ? ["history"] : words;
    const name = own.join(" ").replace(/ (\w)/g, (_, letter) => letter.toUpperCase());

    assert.ok(SOURCES.includes(`src/cli/${words.join("_")}.ts`), words.join(" "));
    assert.equal(typeof library[name], "function", name);
    assert.match(
      sourceText(`src/lab/${own.join("_")}.ts`),
      new RegExp(`@example[^/]*?\\b${name}\\(`),
      name,
    );
  }
});

Deno.test("--help loads no rig, and no package but the one that reads arguments", () => {
  const loaded = new Set(["src/main.ts"]);
  for (const file of loaded) {
    if (file.endsWith(".ts")) loadedWith(file).forEach((each) => loaded.add(each));
  }
  assert.deepEqual([...loaded].filter((name) => !/^(src\/|node:|package\.json)/.test(name)), [
    "commander",
  ]);
});

Deno.test("the page on the layout names every folder", () => {
  const page = sourceText("docs/architecture.md");
  const folders = new Set(SOURCES.flatMap((file) => /^\w+\/(\w+\/)/.exec(file)?.[1] ?? []));
  assert.deepEqual([...folders].filter((folder) => !page.includes(folder)), []);
});
