import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { ROOT, tempFile } from "../../testing/files.ts";
import { conform } from "../lab/conform.ts";
import { looper } from "./looper.ts";

const FOLDER = join(ROOT, "fixtures/looper");

Deno.test("the model passes the looper's golden files", async () => {
  const { results } = await conform([FOLDER]);
  assert.deepEqual([results.length, results.filter(({ status }) => status !== "pass")], [57, []]);
});

Deno.test("a subject that misreads one part of its set-up fails the case that is there for it", async () => {
  // The model, behind a change to what it is asked.
  const subject = tempFile(
    "subject.js",
    `import { createInterface } from "node:readline";
import { looper } from "${import.meta.resolve("./looper.ts")}";
const FAULTS = { defer: false, quantize: "none", priority: 0, width: 3, relative: false };
for await (const line of createInterface(process.stdin)) {
  const { input } = JSON.parse(line, (key, value) => Object.hasOwn(FAULTS, key) ? FAULTS[key] : value);
  console.log(JSON.stringify(looper.reference(input)));
}`,
  );
  const { results } = await conform([FOLDER], {
    subject: `"${Deno.execPath()}" run -A -c "${join(ROOT, "deno.json")}" "${subject}"`,
  });
  const statusOf = (name) => results.find(({ control }) => control.includes(name)).status;
  assert.deepEqual(
    [
      "a hold that defers",
      "a launch waits",
      "a flash over a steady",
      "a shorter text",
      "an encoder goes round",
      "a hold fires the tap too",
    ].map(statusOf),
    ["fail", "fail", "fail", "fail", "fail", "pass"],
  );
});

Deno.test("however a menu is worked, it fires once for each release and never between", async () => {
  const setup = {
    texts: { t: {} },
    menus: {
      M: {
        open: { cc: 20 },
        turn: { cc: 7 },
        items: ["a", "b", "c"].map((to) => ({ text: "t", to })),
      },
    },
  };
  const message = fc.tuple(
    fc.constantFrom("14", "07"),
    fc.constantFrom("00", "00", "01", "30", "7f"),
  ).map((bytes) => `b0${bytes.join("")}`);
  await fc.assert(
    fc.property(fc.array(message, { maxLength: 40 }), (messages) => {
      const midi = messages.map((hex, index) => [100 * index, hex]);
      const releases = midi.filter(([, hex]) => hex.startsWith("b014")).filter((
        [, hex],
        index,
        all,
      ) => hex === "b01400" && index > 0 && all[index - 1][1] !== hex);
      const { log } = looper.reference({ looper: setup, midi, untilMs: 9000 });
      assert.deepEqual(
        log.filter(([, kind]) => kind === "text").map(([atMs]) => atMs),
        releases.map(([atMs]) => atMs),
      );
    }),
    { seed: 1 },
  );
});
