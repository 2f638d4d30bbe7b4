import assert from "node:assert/strict";
import { compileC } from "../../../../testing/devices.ts";
import { assertRefused, tempFile } from "../../../../testing/files.ts";
import { testWith } from "../../../../testing/needs.ts";
import { BOARDS } from "../../../boards/all.ts";
import { loadImage } from "./image.ts";

const load = (content, name = "a.hex") => loadImage(tempFile(name, content), BOARDS.uno);
const [DATA, END] = [":040000000C9434AB7D", ":00000001FF"];

Deno.test("a .hex loads however it was saved", () => {
  const utf16 = Uint8Array.from([
    0xff,
    0xfe,
    ...[...`${DATA}\r\n${END}`].flatMap((c) => [c.charCodeAt(0), 0]),
  ]);
  for (
    const content of [
      `${DATA}\n${END}\n`,
      `\ufeff${DATA.toLowerCase()} \r\n\r\n${END}\r\n\x1a`,
      utf16,
    ]
  ) {
    assert.deepEqual([...load(content).flash.subarray(0, 5)], [0x0c, 0x94, 0x34, 0xab, 0xff]);
  }
});

for (
  const [name, content, line, message] of [
    [
      "a wrong checksum",
      `${DATA}\n:040004000C9434AB7D\n${END}`,
      2,
      /checksum is 7D, but the bytes give 79/,
    ],
    ["a short record", `:040000000C94\n${END}`, 1, /should have 18 digits, and has 12/],
    ["a stray letter", `:04000000OC9434AB7D\n${END}`, 1, /"O" is not a hex digit/],
    ["no end record", `${DATA}\n`, 1, /stops before its end record/],
    ["two files joined", `${DATA}\n${END}\n${DATA}\n${END}`, 3, /follows the end record/],
    ["a sketch", "void setup() {}", 1, /not Intel HEX[^]*Export Compiled Binary/],
    [
      "data past the flash",
      `:020000040001F9\n${DATA}\n${END}`,
      2,
      /0x10000 lies outside the 32 kB/,
    ],
    ["no program", END, undefined, /no program at address 0/],
    ["nothing", "", undefined, /is empty/],
    ["an ARM program", `:0800000000800020BD0100009A\n${END}`, undefined, /built for an ARM chip/],
    ["a raw image", Uint8Array.of(0x0c, 0x94, 0x34, 0x01), undefined, /neither Intel HEX nor ELF/],
  ]
) {
  Deno.test(`an image with ${name} is refused`, () =>
    assertRefused(() => load(content), line, message));
}

testWith("gcc-avr", "an .elf gives the flash that avr-objcopy does", () => {
  const built = compileC(
    'char text[] = "initialised"; int main(void) { for (;;) put(text[PIND]); }',
  );
  assert.deepEqual(
    loadImage(`${built}.elf`, BOARDS.uno).flash,
    loadImage(`${built}.hex`, BOARDS.uno).flash,
  );
});

testWith("gcc-avr", "firmware for another chip, or cut short, is refused", async () => {
  const mega = compileC("int main(void) { for (;;); }", ["-mmcu=atmega2560"]);
  await assertRefused(
    () => loadImage(`${mega}.hex`, BOARDS.uno),
    undefined,
    /built for an ATmega2560/,
  );
  const elf = Deno.readFileSync(`${compileC("int main(void) { for (;;); }")}.elf`);
  await assertRefused(() => load(elf.subarray(0, 160), "a.elf"), undefined, /cut short/);
  await assertRefused(() => load(elf.with(18, 40), "a.elf"), undefined, /built for ARM/);
});
