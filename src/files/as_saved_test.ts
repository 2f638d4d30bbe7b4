// Files as people type and save them.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { firmwarePath } from "../../firmware/catalogue.ts";
import {
  assertRefused,
  commandIn,
  execute,
  ROOT,
  tempFile,
  tempFolder,
} from "../../testing/files.ts";
import { test } from "../../testing/needs.ts";
import { loadProfile } from "../mod.ts";

const CLEAN = {
  name: "Pédale",
  rigs: { ci: { kind: "avr", firmware: "/é x/p.hex" } },
  controls: {
    Kick: { kind: "button", pin: "D2", mode: "latched", sends: { note: 37, channel: 10 } },
    bend: { kind: "pot", pin: "A0", invert: true, sends: { pitchBend: true } },
  },
};
const loaded = (name, content) => ({ ...loadProfile(tempFile(name, content)), file: "" });
const yaml = (note, more = "") =>
  `${more}name: Pédale\nrigs: { ci: { kind: avr, firmware: /é x/p.hex } }\ncontrols:\n  Kick: { kind: button, pin: 2, mode: latched, sends: { note: ${note}, channel: 10 } }\n  bend: { kind: pot, pin: a0, invert: yes, sends: { pitchBend: true } }\n`;

for (
  const [how, name, content] of [
    ["in a Windows code page", "p.yaml", Buffer.from(yaml(37), "latin1")],
    ["with a note by name", "p.yaml", yaml("C#2")],
    ["with a flat, and C3 for middle C", "p.yaml", yaml("Db1", "middleC: c3\n")],
    [
      "with hex in JSON",
      "p.json",
      JSON.stringify(CLEAN).replace("37", "0x25 /* 0x99 */").replace("10", '"0x0A"'),
    ],
    ["with numbers in quotes", "p.json", JSON.stringify(CLEAN).replace("37", '"37"')],
    [
      "in other letter cases",
      "p.yaml",
      "Name: Pédale\nRIGS: { ci: { Kind: AVR, Firmware: /é x/p.hex } }\nControls:\n  Kick: { KIND: Button, Pin: d2, Mode: Latched, Sends: { Note: 37, Channel: 10 } }\n  bend: { kind: POT, pin: A0, invert: True, sends: { pitch_bend: true } }\n",
    ],
  ]
) {
  Deno.test(`a profile ${how} is the clean one`, () =>
    assert.deepEqual(loaded(name, content), loaded("p.json", JSON.stringify(CLEAN))));
}

Deno.test("what is ambiguous is told, or refused", async () => {
  const { stderr } = await commandIn(ROOT)(
    `profile ${tempFile("p.yaml", Buffer.from(yaml("C#2"), "latin1"))}`,
  );
  assert.match(stderr, /read as Windows-1252[^]*C4 is taken for 60/);
  await assertRefused(
    () =>
      loadProfile(tempFile("p.yaml", Buffer.concat([Buffer.from(yaml(1)), Buffer.of(0x23, 0xe9)]))),
    6,
    /not UTF-8/,
  );
  await assertRefused(() => loadProfile(tempFile("p.yaml", yaml("H2"))), 4, /note is "H2"/);
  await assertRefused(() => loadProfile(tempFile("p.yaml", yaml("1, Note: 2"))), 4, /"Note"/);
});

test("what is too large or too deep is refused at once, in little memory (slow)", async () => {
  const bomb = [
    "a0: &a0 [x, x]",
    ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`),
  ].join("\n");
  const entities = Array.from(
    { length: 12 },
    (_, i) => `<!ENTITY a${i + 1} "${`&a${i};`.repeat(10)}">`,
  ).join("");
  const many = Array.from(
    { length: 40 },
    (_, i) => `  b${i}: { kind: button, count: 128, sends: { cc: 0 } }`,
  ).join("\n");
  const cases = [
    ["check", tempFile("p.yaml", "#".repeat(3 << 20)), /over 2 MiB/],
    ["check", "/dev/zero", /over 2 MiB/],
    ["check", tempFile("p.json", "[".repeat(500_000)), /nesting/],
    ["check", tempFile("p.yaml", bomb), /aliases/],
    ["check", tempFile("p.yaml", `controls:\n${many}`), /over 4096 controls/],
    [
      "learn",
      tempFile(
        "m.xml",
        `<!DOCTYPE a [<!ENTITY a0 "x">${entities}]><a><info><name>&a12;</name></info></a>`,
      ),
      /XML|no MIDI message/,
    ],
    ["analyze", tempFile("log", `1 From ${"x ".repeat(1e6)}\n`.repeat(5)), /known log/],
  ];
  for (const [command, file, message] of cases) {
    const { code, stderr } = await execute("timeout", [
      "60",
      Deno.execPath(),
      "run",
      "-A",
      "--v8-flags=--max-old-space-size=256",
      join(ROOT, "src/main.ts"),
      command,
      file,
    ]);
    assert.deepEqual([code, message.test(stderr)], [2, true], `${file}: ${stderr.slice(0, 300)}`);
  }
});

Deno.test("a hostile name stays text in every report, in the terminal, and in the name of a folder", async () => {
  const name = '../</title><script>x</script>]]>"&\x1b[2J\u202e|[a](b)\n# h';
  const folder = tempFolder();
  const profile = {
    name,
    extends: firmwarePath("pedal/pedal.jsonc"),
    controls: { [name]: { kind: "button", pin: 7, sends: { cc: 1 } } },
  };
  Deno.writeTextFileSync(join(folder, "p.json"), JSON.stringify(profile));
  const run = commandIn(folder);
  const printed = [await run("check p.json p.json --only button.mapping"), await run("history")];
  const [{ name: made }, ...others] = Deno.readDirSync(join(folder, "reports"));
  assert.deepEqual([others, /^[\w.-]+$/.test(made), printed.map(({ code }) => code)], [[], true, [
    1,
    0,
  ]]);
  const texts = [...Deno.readDirSync(join(folder, "reports", made))].filter(({ name }) =>
    name !== "result.json"
  ).map(({ name }) => Deno.readTextFileSync(join(folder, "reports", made, name)));
  for (const text of texts) {
    assert.ok(!["<script>x", ']]>"', "|[a](b)\n"].some((each) => text.includes(each)));
  }
  for (const text of [...texts, ...printed.flatMap(({ stdout, stderr }) => [stdout, stderr])]) {
    assert.ok(!["\x1b", "\u202e", "\n# h"].some((each) => text.includes(each)));
  }
});
