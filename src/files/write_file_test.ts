import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import {
  chmodSync,
  lstatSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { assertRefused, contentsOf, tempFile, tempFolder } from "../../testing/files.ts";
import { Random } from "../maths/random.ts";
import { startOf } from "./file_kind.ts";
import { writeFiles, writeNew } from "./write_file.ts";
import { adviceFor, verifyTargets } from "./write_target.ts";

const NOTE = { name: "note", recognises: (bytes) => startOf(bytes).startsWith("note") };

function folderWith(text) {
  const file = tempFile("a.txt", text);
  const write = (bytes, more) => writeFiles([{ file, kind: NOTE, bytes, ...more }])[0];
  return { file, write, texts: () => Object.values(contentsOf(dirname(file))).sort() };
}

Deno.test("a file of another kind is refused, with advice, and an empty one is just filled", async () => {
  const { write, texts } = folderWith("song");
  await assertRefused(
    () => write("note", { advice: adviceFor("--html") }),
    undefined,
    /not a note.*\n.*name after --html missing/,
  );
  assert.deepEqual(texts(), ["song"]);

  const empty = folderWith("");
  assert.equal(empty.write("note").backup, undefined);
  assert.deepEqual(empty.texts(), ["note"]);
});

Deno.test("what is replaced is kept beside it, with its permissions", () => {
  const { file, write } = folderWith("note of mine");
  chmodSync(file, 0o600);

  const { backup } = write("note 1");
  assert.equal(dirname(backup), dirname(file));
  assert.equal(readFileSync(backup, "utf8"), "note of mine");
  assert.deepEqual([file, backup].map((each) => statSync(each).mode & 0o777), [0o600, 0o600]);
});

Deno.test("writing again and again keeps the first, the last, and all that a user has changed", () => {
  const { file, write, texts } = folderWith("note of mine");
  for (let turn = 1; turn <= 30; turn++) {
    if (turn === 10) writeFileSync(file, "note 9, edited");
    write(`note ${turn}`);
  }
  assert.deepEqual(texts(), ["note 29", "note 30", "note 9, edited", "note of mine"]);

  assert.equal(write("note 30").backup, undefined);
  assert.equal(texts().length, 4);
});

Deno.test("the same former bytes are kept for good only once", () => {
  const { file, write, texts } = folderWith("note of mine");
  for (let turn = 1; turn <= 9; turn++) {
    writeFileSync(file, "note of mine");
    write(`note ${turn}a`);
    write(`note ${turn}b`);
  }
  assert.deepEqual(texts(), ["note 9a", "note 9b", "note of mine"]);
});

Deno.test("in any order of writes and edits nothing of the user's is lost, and copies grow only with edits", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = new Random(seed);
    const own = new Set(["note of mine"]);
    const { file, write, texts } = folderWith("note of mine");

    for (let step = 0; step < 12; step++) {
      if (step > 0 && random.integer(0, 3) === 0) {
        writeFileSync(file, `note edited at ${step}`);
        own.add(`note edited at ${step}`);
      }
      const former = readFileSync(file, "utf8");
      write(`note ${random.integer(1, 4)}`);

      const now = texts();
      assert.deepEqual([...own, former].filter((text) => !now.includes(text)), [], `seed ${seed}`);
      assert.ok(now.length <= own.size + 2, `seed ${seed}`);
    }
  }
});

Deno.test("a file that is changed in place gets a numbered copy, which no later write removes", () => {
  const { file, write, texts } = folderWith("note of mine");
  const edit = (bytes) => basename(writeFiles([{ file, bytes }])[0].backup);
  assert.deepEqual(["note 1", "note 2", "note 2", "note 2"].map(edit), [
    "a.txt.1.bak",
    "a.txt.2.bak",
    "a.txt.3.bak",
    "a.txt.3.bak",
  ]);

  for (let turn = 3; turn <= 6; turn++) write(`note ${turn}`);
  assert.deepEqual(texts(), ["note 1", "note 2", "note 5", "note 6", "note of mine"]);
});

Deno.test("if one of several files cannot be written, none is, and nothing is left behind", async () => {
  const { file, texts } = folderWith("note of mine");
  const outputs = [file, join(file, "within-a-file")].map((file) => ({
    file,
    kind: NOTE,
    bytes: "note 1",
  }));

  await assertRefused(
    () => writeFiles(outputs),
    undefined,
    /within-a-file: this cannot be written/,
  );
  assert.deepEqual(texts(), ["note of mine"]);
});

Deno.test("a symbolic link is written through, whether or not its file exists", () => {
  const { file } = folderWith("note of mine");
  const missing = join(dirname(file), "missing.txt");

  for (const target of [file, missing]) {
    const link = join(tempFolder(), "link.txt");
    symlinkSync(target, link);
    writeFiles([{ file: link, kind: NOTE, bytes: "note 1" }]);
    assert.ok(lstatSync(link).isSymbolicLink());
    assert.equal(readFileSync(target, "utf8"), "note 1");
  }
});

Deno.test("the temporary file of a process that was killed goes, and that of one at work stays", () => {
  const { file, write, texts } = folderWith("");
  const [old, fresh] = [randomUUID(), randomUUID()].map((id) =>
    join(dirname(file), `.linecheck-${id}.tmp`)
  );
  writeFileSync(old, "old");
  writeFileSync(fresh, "fresh");
  utimesSync(old, new Date(2020, 0), new Date(2020, 0));

  write("note");
  assert.deepEqual(texts(), ["fresh", "note"]);
});

Deno.test("a file that is read, or named twice, is no place to write to, by whatever path", async () => {
  const { file } = folderWith("note of mine");
  const link = join(tempFolder(), "link.txt");
  symlinkSync(file, link);

  await assertRefused(
    () => verifyTargets([{ file: link, kind: NOTE }], [file]),
    undefined,
    /named twice/,
  );
  await assertRefused(() => verifyTargets([{ file }, { file: link }]), undefined, /named twice/);
  await assertRefused(() => writeNew(file, ""), undefined, /exists already/);
});
