// The golden files whose values were worked out: groove, merge and defaults.

import assert from "node:assert/strict";
import { join } from "node:path";
import { assertRefused, ROOT, tempFile } from "../../testing/files.ts";
import { testWith } from "../../testing/needs.ts";
import { conform } from "../lab/conform.ts";
import { planUpdate } from "./update.ts";

const fixture = (name) => join(ROOT, "fixtures", name);
const read = (name) => Deno.readTextFileSync(fixture(name));

/** The names of the cases that an example subject fails, once a piece of it is replaced. */
async function failures(folder, right = "", wrong = "") {
  const source = read(`subjects/${folder}.py`);
  assert.ok(source.includes(right), right);
  const subject = `python3 "${tempFile("subject.py", source.replace(right, wrong))}"`;
  const failed = (await conform([fixture(folder)], { subject })).results.filter(({ status }) =>
    status !== "pass"
  );
  for (const { message } of failed) assert.match(message, /; expected /);
  return failed.map(({ control }) => control.match(/\((.*)\)$/)[1]);
}

Deno.test("the reference passes every golden file, found from the folder above", async () => {
  const { verdict, results } = await conform([fixture("")]);
  const counts = ["groove", "merge", "defaults"].map((kind) =>
    results.filter(({ check }) => check === `conform.${kind}`).length
  );
  assert.deepEqual([verdict, counts], ["pass", [91, 31, 9]]);
});

testWith(
  "python3",
  "the example subjects pass, and each wrong one fails the case that is there for it (slow)",
  async () => {
    assert.deepEqual([await failures("groove"), await failures("template")], [[], []]);
    for (
      const [folder, right, wrong, name] of [
        // Swing on the wrong step; truncation; halves to even; ties to the later point.
        [
          "groove",
          "[(0, 0, None), (1, 2 * step",
          "[(1, 0, None), (0, 2 * step",
          "swing 58 at 96 PPQN",
        ],
        ["groove", "floor(value + Fraction(1, 2))", "floor(value)", "swing 54 at 96 PPQN"],
        [
          "groove",
          "floor(value + Fraction(1, 2))",
          "round(value)",
          "halves round up, whichever way a note moves",
        ],
        ["groove", "tick), each[0]))", "tick), -each[0]))", "a tie goes to the earlier point"],
        // A two-way merge; arrays by position; a lost recording, two ways; a subtype before a scope.
        [
          "template",
          'merge(structure("base"),',
          'merge(structure("project"),',
          "an override outlives a change beside it",
        ],
        [
          "template",
          '{each["id"]: each for each in value}',
          "dict(enumerate(value))",
          "items are matched by id, not by place",
        ],
        [
          "template",
          'if "content" in case["project"]:',
          "if False:",
          "a change to every part reaches an untouched project",
        ],
        [
          "template",
          '= case["project"]["content"]',
          '= case["template"].get("content", case["project"]["content"])',
          "the template's content never replaces the project's",
        ],
        [
          "template",
          "for scope, defaults in scopes for kind in types",
          "for kind in types for scope, defaults in scopes",
          "a nearer scope wins over a subtype",
        ],
        [
          "template",
          "return a == b and isinstance(a, bool) == isinstance(b, bool)",
          "return a == b",
          "null, false and 0 are values",
        ],
      ]
    ) assert.ok((await failures(folder, right, wrong)).includes(name), name);
  },
);

Deno.test("a case must say how its values were found", () =>
  assertRefused(
    () => conform([tempFile("g.json", read("groove/rules.json").replace('"how"', '"note"'))]),
    6,
    /needs "how"/,
  ));

Deno.test("only an update changes a golden file, and then only what it shows", async () => {
  const original = read("groove/rules.json");
  const stale = original.replace("[123, 118, 121, 120]", "[122, 118, 121, 120]");
  const file = tempFile("g.json", stale);
  assert.equal((await conform([file])).verdict, "fail");
  const { revisions, write } = await planUpdate([file], {});
  assert.deepEqual(revisions.map(({ number, differences }) => [number, differences]), [[8, [{
    name: "ticks[0]",
    was: 122,
    is: 123,
  }]]]);
  assert.equal(Deno.readTextFileSync(file), stale);
  assert.equal(Deno.readTextFileSync(write()[0]), stale);
  const changed = Deno.readTextFileSync(file).split("\n").filter((line, index) =>
    line !== original.split("\n")[index]
  );
  assert.match(
    changed.join("\n"),
    /^ +"how": "The answer of linecheck's built-in reference, taken by conform --update on [\d-]+\.",$/,
  );
  await assertRefused(
    () => planUpdate([file], { subject: `echo '{"ticks": "none"}'` }),
    undefined,
    /case 1 cannot be updated/,
  );
});

Deno.test("an update fills in a new case, also where an answer is kept among the inputs", async () => {
  const entries = [{ key: "k", type: "u8", value: [7], added: false }];
  const file = tempFile(
    "g.json",
    JSON.stringify({ kind: "kvcomm", version: 1, cases: [{ name: "new", capacity: 16, entries }] }),
  );
  (await planUpdate([file], {})).write();
  const [{ bytes, entries: [{ added }] }] = JSON.parse(Deno.readTextFileSync(file)).cases;
  assert.deepEqual([bytes, added], ["010201006b00000007000000", true]);
});
