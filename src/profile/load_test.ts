import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { Ajv } from "ajv";
import { assertRefused, ROOT, tempFile } from "../../testing/files.ts";
import { CHECKS } from "../checks/all.ts";
import { publishedSchema } from "../suite/published_schema.ts";
import { loadProfile } from "./load.ts";

const JSONC = `{ // Pédale
  "rigs": { "ci": { "kind": "avr", "firmware": "build\\\\pedal.hex" } },
  "controls": { "drums": { "kind": "button", "pin": 2, "sends": { "cc": 20 }, }, },
}`;
const YAML =
  "rigs:\n  ci: { kind: avr, board: Uno, firmware: build/pedal.hex }\ncontrols:\n  drums: { kind: button, pin: d2, sends: { cc: 0x14 } }\n";
const utf16 = (text, order) =>
  Uint8Array.from([...text].flatMap((c) => order([c.charCodeAt(0) & 255, c.charCodeAt(0) >> 8])));

for (
  const [name, content] of [
    ["pedal.jsonc", JSONC],
    ["pedal.JSON", `\ufeff${JSONC.replaceAll("\n", "\r\n")}`],
    ["pedal.json", utf16(`\ufeff${JSONC}`, (pair) => pair)],
    ["pedal.txt", utf16(JSONC, (pair) => pair.reverse())],
    ["my píece/pedal.yaml", YAML],
    ["pedal", YAML.replaceAll("\n", "\r")],
  ]
) {
  Deno.test(`${name} loads, with the defaults filled in`, () => {
    const file = tempFile(name, content);
    assert.deepEqual(loadProfile(file), {
      version: 1,
      name: "pedal",
      file,
      rigs: { ci: { kind: "avr", board: "uno", firmware: join(dirname(file), "build/pedal.hex") } },
      controls: [{
        kind: "button",
        id: "drums",
        pin: "D2",
        active: "low",
        pull: "auto",
        mode: "momentary",
        sends: { kind: "cc", channel: 1, number: 20 },
        off: 0,
        also: [],
      }],
      midi: { echo: false, realtime: [], startup: [] },
      budgets: {},
    });
  });
}

const control = (text) => `{\n"controls": {\n"a": {\n${text}\n}}}`;
const button = (text) => control(`"kind": "button",\n${text}`);

for (
  const [content, line, message, name = "p.jsonc"] of [
    [
      control('"kind": "buton"'),
      4,
      /p\.jsonc:4:1: controls\.a\.kind cannot be "buton"\n {2}Did you mean "button"\?/,
    ],
    [
      button('"send": { "cc": 1 }'),
      5,
      /^[^\n]*no setting "send"\n {2}Did you mean "sends"\?[^\n]*$/,
    ],
    [button('"pin": "D2"'), 3, /needs "sends"\n.*"cc": 20/],
    [button('"sends": { "cc": 128 }'), 5, /cc is 128, but must be <= 127/],
    [button('"sends": { "cc": 1, "channel": 0 }'), 5, /count from 1 to 16/],
    [button('"sends": { "note": "H4" }'), 5, /middle C is 60/],
    [button('"sends": { "cc": 1, "note": 2 }'), 5, /exactly one message/],
    [button('"sends": 20'), 5, /must be object/],
    [button('"sends": { "cc": 1, "on": 0 }'), 5, /same value for on and off/],
    [button('"sends": { "program": 1 },\n"mode": "latched"'), 6, /cannot latch a program change/],
    [control('"kind": "pot", "sends": { "cc": 1 },\n"range": [0, 200]'), 5, /within 0 to 127/],
    [button('"pin": "D2"\n"sends": {}'), 6, /comma is missing/],
    [button('"pin": 2,\n"pin": 3'), 6, /"pin" appears twice/],
    [button("“pin”: 2"), 5, /straight double quotes/],
    [
      '{ "version": 2, "controls": { "a": { "kind": "led", "follows": { "cc": 1 } } } }',
      1,
      /profiles of version 1/,
    ],
    ['{ "controls": {} }', 1, /At least one control/],
    ["[]", 1, /must be object/],
    [" \n", 1, /is empty/],
    ["// nothing", 1, /value is missing/],
    [Uint8Array.of(0x7b, 0x0a, 0xe9, 0x01, 0x7d), 2, /not UTF-8/],
    ["[".repeat(100_000), undefined, /cannot be parsed/],
    ["controls:\n  a:\n    kind: pot\n    sends: { cc14: 40 }\n", 4, /0 to 31/, "p.yaml"],
    ["controls:\n  a: 1\n b: 2\n", 3, /bad YAML/, "p.yml"],
    [":00000001FF", undefined, /firmware, not a profile/, "pedal.hex"],
  ]
) {
  Deno.test(`a bad profile is refused: ${message.source}`, () =>
    assertRefused(() => loadProfile(tempFile(name, content)), line, message));
}

Deno.test("the published schema is current, and knows the budgets", () => {
  const published = JSON.parse(Deno.readTextFileSync(join(ROOT, "profile.schema.json")));
  assert.deepEqual(published, publishedSchema(CHECKS), "run deno task schema");
  const isValid = new Ajv({ strict: false }).compile(published);
  const controls = { a: { kind: "led", follows: { cc: 1 } } };
  assert.ok(isValid({ controls, budgets: { "input.latency": { p99: 5 } } }));
  assert.ok(!isValid({ controls, budgets: { "input.latency": { p98: 5 } } }));
});
