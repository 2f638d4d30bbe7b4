import assert from "node:assert/strict";
import { join } from "node:path";
import { assertRefused, ROOT, tempFile } from "../../testing/files.ts";
import { testWith } from "../../testing/needs.ts";
import { conform } from "../lab/conform.ts";
import { loadGolden } from "./golden.ts";

const GOLDEN = join(ROOT, "fixtures/golden");
const DEBOUNCE = join(GOLDEN, "debounce.json");
const SUBJECT = Deno.readTextFileSync(join(ROOT, "fixtures/subjects/subject.py"));
const python = (source) => ({ subject: `python3 "${tempFile("subject.py", source)}"` });
const statuses = (run) => run.results.map(({ status }) => status);

Deno.test("the reference is bit-exact with all 128 golden cases", async () => {
  assert.deepEqual(statuses(await conform([GOLDEN])), Array(128).fill("pass"));
});

Deno.test("a golden that the reference does not meet fails, at its first difference", async () => {
  const changed = tempFile(
    "d.json",
    Deno.readTextFileSync(DEBOUNCE).replace('[333,"release"]', '[334,"release"]'),
  );
  const { verdict, results } = await conform([changed]);
  assert.equal(verdict, "fail");
  assert.match(results[0].message, /^edges\[1\] is \[333,"release"\]; expected \[334,"release"\]/);
});

testWith("python3", "the example subject passes", async () => {
  assert.deepEqual(statuses(await conform([GOLDEN], python(SUBJECT))), Array(128).fill("pass"));
});

for (
  const [name, right, wrong, check] of [
    [
      "ends the lock-out a millisecond early",
      'since > case["d',
      'since >= case["d',
      "conform.debounce",
    ],
    ["truncates where it should round", "(state + gain // 2)", "state", "conform.filtered-analog"],
    ["has hysteresis one count too wide", ">= step", "> step", "conform.filtered-analog"],
  ]
) {
  testWith("python3", `a subject that ${name} fails`, async () => {
    const { results } = await conform([GOLDEN], python(SUBJECT.replace(right, wrong)));
    assert.deepEqual([
      ...new Set(results.filter(({ status }) => status === "fail").map((r) => r.check)),
    ], [check]);
  });
}

for (
  const [name, source, message, timeoutMs] of [
    [
      "echoes its question",
      "import sys\nfor line in sys.stdin: print(line, flush=True)",
      /^edges is nothing/,
    ],
    ["crashes", "raise ValueError('no pin')", /exit code 1 and no answer.*no pin/],
    ["prints a log", "input(); print('starting', flush=True); input()", /not JSON: "starting"/],
    ["hangs", "import time; time.sleep(600)", /no answer in 200 ms/, 200],
    [
      "reports an error",
      'import sys\nfor _ in sys.stdin: print(\'{"error": "todo"}\', flush=True)',
      /says: "todo"/,
    ],
  ]
) {
  testWith("python3", `a subject that ${name} passes nothing`, async () => {
    const run = await conform([DEBOUNCE], { ...python(source), timeoutMs });
    assert.equal(run.verdict, "fail");
    assert.ok(!statuses(run).includes("pass"));
    assert.match(run.results[0].message, message);
  });
}

Deno.test("a bad golden file or a missing subject is bad input", async () => {
  const load = (text) => conform([tempFile("g.json", text)]);
  await assertRefused(
    () => load('{ "version": 1,\n"kind": "debouce" }'),
    2,
    /Did you mean "debounce"/,
  );
  await assertRefused(
    () => load('{ "version": 1, "kind": "debounce",\n"cases": [] }'),
    2,
    /at least one case/,
  );
  await assertRefused(
    () => load(Deno.readTextFileSync(DEBOUNCE).replace('"endMs":196,', "")),
    5,
    /needs "endMs"/,
  );
  await assertRefused(
    () => conform([DEBOUNCE], { subject: "./no-such-subject" }),
    undefined,
    /could not be started/,
  );
});

const WIRE = join(ROOT, "fixtures/wire");

Deno.test("the reference is bit-exact with all 135 cases of SLIP and KVComm", async () => {
  assert.deepEqual(statuses(await conform([WIRE])), Array(135).fill("pass"));
});

testWith(
  "python3",
  "the example subject passes the wire formats, and wrong ones fail",
  async () => {
    assert.deepEqual(statuses(await conform([WIRE], python(SUBJECT))), Array(135).fill("pass"));
    for (
      const [right, wrong, check] of [
        ['to_bytes(2, "big")', 'to_bytes(2, "little")', "conform.slip-crc"],
        ["max(0, len(payload) - size)", "0", "conform.slip-crc"],
        ["if fits:", "fits = True\n        if fits:", "conform.kvcomm"],
      ]
    ) {
      const { results } = await conform([WIRE], python(SUBJECT.replace(right, wrong)));
      const failed = results.filter(({ status }) => status === "fail").map((each) => each.check);
      assert.deepEqual([...new Set(failed)], [check]);
    }
  },
);

Deno.test("a subject is never shown an answer", () => {
  for (const { question } of loadGolden(WIRE)) {
    assert.doesNotMatch(JSON.stringify(question), /"(added|bytes|packets)":/);
  }
});

Deno.test("a wire case may name its CRC, and one that cannot be run is bad input", async () => {
  const load = (kind, list, fields) =>
    conform([
      tempFile("g.json", JSON.stringify({ kind, version: 1, [list]: [{ name: "a", ...fields }] })),
    ]);
  // The read request that the Modbus specification's CRC is usually shown on.
  const modbus = { crc: "modbus", crcOrder: "low-first", payload: "010300000001" };
  assert.equal(
    (await load("slip-crc", "encode", { ...modbus, wire: "C0010300000001840AC0" })).verdict,
    "pass",
  );
  await assertRefused(
    () => load("slip-crc", "encode", { ...modbus, crc: "x", wire: "" }),
    1,
    /no CRC "x"/,
  );
  await assertRefused(
    () => load("slip-crc", "encode", { payload: "1", wire: "" }),
    1,
    /pairs of hex/,
  );
  await assertRefused(() => load("slip-crc", "cases", {}), 1, /needs "encode"/);
  const entries = [{ key: "k", type: "u8", value: [256], added: true }];
  await assertRefused(
    () => load("kvcomm", "cases", { capacity: 9, entries, bytes: "" }),
    1,
    /256.*not of the type u8/,
  );
});
