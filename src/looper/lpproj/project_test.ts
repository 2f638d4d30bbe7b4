import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import * as fc from "fast-check";
import { zipSync } from "fflate";
import { buildBinary } from "plist";
import { assertRefused, execute, ROOT, tempFile, tempFolder } from "../../../testing/files.ts";
import { testWith } from "../../../testing/needs.ts";
import { exampleSong, filesOf, fourClipProject, PEDAL, zipped } from "../../../testing/projects.ts";
import { InputError } from "../../files/input_error.ts";
import { readLoopyProject } from "./project.ts";
import { parseTrigger } from "./trigger.ts";

const FILES = filesOf(fourClipProject());
const stored = (bytes) => tempFile("song.lpproj", bytes);
const text = (content) => new TextEncoder().encode(content);
const essence = (path) => ({ ...readLoopyProject(path), file: "" });
const SOUND = essence(stored(zipSync(FILES)));

function unpacked(files) {
  const folder = tempFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

Deno.test("a project gives its objects, with names and colours, and its bindings", () => {
  assert.deepEqual([SOUND.objects.size, SOUND.bindings.length, SOUND.build], [21, 10, "725"]);
  assert.deepEqual(SOUND.labels.get(30), {
    role: "clip",
    name: "Keys",
    color: "#0080ff",
    page: 7,
    group: 5,
  });
  assert.deepEqual(SOUND.bindings[1], {
    number: 2,
    source: "midi",
    device: "Pedal",
    deviceId: "1a2b3c4d",
    profile: "Default",
    isActive: true,
    trigger: {
      text: "h:b014",
      kind: "message",
      address: { kind: "cc", channel: 1, number: 20 },
      gesture: "hold",
    },
    actions: [{
      identifier: "Clear Track",
      subject: "#8",
      target: 8,
      parameters: {},
      settings: { Timing: "Sequential" },
    }],
  });
});

Deno.test("the committed examples are what their drafts give", () => {
  assert.deepEqual(essence(join(ROOT, "fixtures/projects/master.lpproj")), SOUND);
  assert.deepEqual(
    essence(join(ROOT, "fixtures/projects/song.lpproj")),
    essence(stored(zipped(exampleSong()))),
  );
});

Deno.test("every stored form of trigger is read", () => {
  const read = (stored, source = "midi") => {
    const { kind, address, gesture, value, object, event } = parseTrigger(stored, source);
    return [kind, ...Object.values(address ?? {}), gesture, value, object, event].filter((each) =>
      each !== undefined
    ).join(" ");
  };
  assert.deepEqual(
    [
      "b0147f",
      "BE07",
      "b01400",
      "d:b014",
      "H:b014",
      "c001",
      "99247f",
      "892400",
      "b01440",
      "e2",
      "f07d",
      "b0",
    ].map((each) => read(each)),
    [
      "message cc 1 20 tap",
      "message cc 15 7 value",
      "message cc 1 20 release",
      "message cc 1 20 double-tap",
      "message cc 1 20 hold",
      "message program 1 1 tap",
      "message note 10 36 tap",
      "message note 10 36 release",
      "message cc 1 20 tap 64",
      "message pitchBend 3 0 value",
      "other",
      "other",
    ],
  );
  assert.deepEqual([
    read("654:Select#1", "internal"),
    read("AllTracks:Play", "internal"),
    read("b007", "keyboard"),
  ], ["event 654 Select#1", "other", "other"]);
});

Deno.test("a folder, a wrapping folder, an outer archive and binary lists all read alike", () => {
  const wrapped = filesOf(fourClipProject(), "Möbius.lpproj/");
  const litter = {
    "__MACOSX/Möbius.lpproj/._Project.sqlite": text("x"),
    "Möbius.lpproj/Save Points/1/Project.sqlite": text("old"),
  };
  for (
    const path of [
      unpacked(FILES),
      unpacked({ ...wrapped, ...litter }),
      unpacked({ "song.lpproj": zipSync(FILES) }),
      stored(zipSync({ ...litter, ...wrapped })),
      ...[0, 6].map((level) => stored(zipSync({ "share/song.lpproj": zipSync(FILES) }, { level }))),
      stored(zipSync({ ...FILES, [PEDAL]: buildBinary(fourClipProject().profiles[PEDAL]) })),
    ]
  ) assert.deepEqual(essence(path), SOUND);
});

testWith(
  "python3",
  "an archive that was streamed, with 64-bit sizes, is read by its directory",
  async () => {
    const file = join(tempFolder(), "song.lpproj");
    const { code } = await execute("python3", [
      "-c",
      `import io, pathlib, sys, zipfile
zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 1
class Pipe(io.FileIO):
    def seek(self, *_): raise OSError
with zipfile.ZipFile(Pipe(sys.argv[1], "w"), "w", zipfile.ZIP_DEFLATED) as archive:
    for path in pathlib.Path().rglob("*"): archive.write(path)`,
      file,
    ], unpacked(FILES));
    assert.deepEqual([code, Deno.readFileSync(file)[6] & 8, essence(file)], [0, 8, SOUND]);
  },
);

Deno.test("an open project's log is read, and nothing in its folder is touched", () => {
  const [open, copy] = [unpacked(FILES), tempFolder()];
  const database = new DatabaseSync(join(open, "Project.sqlite"));
  database.exec("PRAGMA journal_mode = WAL; INSERT INTO objects VALUES (99, 'Track', '{}')");
  cpSync(open, copy, { recursive: true, filter: (name) => !name.endsWith("-shm") });
  database.close();
  const state = () =>
    [".", ...readdirSync(copy, { recursive: true })].map((name) =>
      `${name} ${statSync(join(copy, name)).mtimeMs}`
    );
  const before = state();
  assert.deepEqual([readLoopyProject(copy).objects.size, state()], [22, before]);
});

Deno.test("a damaged or oversized project is refused, with the cause", async () => {
  const whole = Buffer.from(zipSync(FILES));
  const directory = whole.indexOf("PK\x01\x02", 0, "latin1");
  const patched = (at, value, from = whole) => {
    const copy = Buffer.from(from);
    copy.writeUInt32LE(value, at);
    return copy;
  };
  const withFile = (name, bytes) => zipSync({ ...FILES, [name]: bytes });
  const withSql = (sql) => {
    const file = join(unpacked(FILES), "Project.sqlite");
    const database = new DatabaseSync(file);
    database.exec(sql);
    database.close();
    return withFile("Project.sqlite", Deno.readFileSync(file));
  };
  let nested = [];
  for (let level = 0; level < 100; level++) nested = [nested];
  for (
    const [bytes, says] of [
      ["", /is empty/],
      ["version https://git-lfs", /no ZIP archive/],
      [whole.subarray(0, 2000), /offset 2000: the archive is cut short/],
      [whole.subarray(100), /list of contents is not where it should be/],
      [patched(directory + 16, 1), /Project.sqlite fails its checksum/],
      [
        patched(directory + 24, 0xf0000000),
        /Project.sqlite would take 3840 MiB, and the limit is 128/,
      ],
      [patched(directory + 24, 2000), /unpacks to more than the 2000 bytes/],
      [patched(directory + 8, 0x80001), /locked with a password/],
      [patched(directory + 8, 0xc0000), /packed by method 12/],
      [withFile(PEDAL, new Uint8Array(17 << 20)), /would take 17 MiB, and the limit is 16/],
      [zipSync({ "notes.txt": text("x") }), /no Loopy Pro project: it has no Project.sqlite/],
      [zipSync({ "a.lpproj": whole, "b.lpproj": whole }), /holds 2 projects/],
      [zipSync({ "a.lpproj": zipSync({ "b.lpproj": whole }) }), /no Loopy Pro project/],
      [withFile("Project.sqlite", text("hello")), /no SQLite database/],
      [
        withFile("Project.sqlite", FILES["Project.sqlite"].subarray(0, 5000)),
        /Project.sqlite cannot be read: .*malformed/,
      ],
      [withSql("DELETE FROM objects WHERE type = 'Project'"), /no Project object/],
      [
        withSql(
          "DROP TABLE objects; CREATE VIEW objects AS WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id FROM n) SELECT id FROM n",
        ),
        /no table of objects/,
      ],
      [
        withSql(
          "WITH RECURSIVE n(id) AS (SELECT 100 UNION ALL SELECT id + 1 FROM n LIMIT 200000) INSERT INTO objects SELECT id, 'A', '{}' FROM n",
        ),
        /200021 objects, and the limit is 200000/,
      ],
      [
        withFile(PEDAL, text("<plist><array/></plist>")),
        /Pedal.controllerprofile: this has no list of bindings/,
      ],
      [withFile(PEDAL, buildBinary({ Bindings: [{}] })), /binding 1 has no trigger/],
      [withFile(PEDAL, buildBinary({ Bindings: nested })), /over 64 levels deep/],
    ]
  ) await assertRefused(() => readLoopyProject(stored(bytes)), undefined, says);
  await assertRefused(
    () => readLoopyProject(stored(withFile(PEDAL, text("<plist>\n<dict>\n</plist>")))),
    3,
    /Pedal.controllerprofile:3: bad XML/,
  );
  await assertRefused(
    () => readLoopyProject(join(dirname(stored(whole)), "sogn.lpproj")),
    undefined,
    /Did you mean "song.lpproj"/,
  );
});

Deno.test("an archive with any byte changed is refused, or reads with the same objects", async () => {
  const whole = zipSync(FILES);
  await fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
      try {
        assert.deepEqual(
          readLoopyProject(stored(whole.with(at, whole[at] ^ flip))).objects,
          SOUND.objects,
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
