import type { Lcd } from "../../profile/kinds/lcd.ts";
import { LCD, lcdBytes } from "../../wire/mackie.ts";
import type { Scene, TextTrial } from "./scenes.ts";

function lcdScenes({ columns, rows, offset }: Lcd): Scene[] {
  const memory: string[] = Array(LCD.characters).fill(" ");
  const line = (from: string): string => from.repeat(3).slice(0, LCD.columns);
  const writes: [name: string, at: number, text: string][] = [
    ["the upper line", 0, line("Kick   Snare  Bass   Gtr 1  Vox+FX ")],
    ["the lower line", LCD.columns, line("-12.5  0.0dB  <L20   R63>   #4/8=C ")],
    ["a few characters", offset + Math.floor(columns / 2), "xyz"],
    ["text over the end of a line", LCD.columns - 2, "WRAP".padEnd(4 + offset, "!")],
    ["text past the last character", LCD.characters - 2, "OVERRUN"],
    ["spaces", offset, "    "],
  ];
  return writes.map(([name, at, text]) => {
    memory.splice(at, text.length, ...text);
    const lines = Array.from(
      { length: rows },
      (_, row) =>
        memory.slice(0, LCD.characters).slice(row * LCD.columns + offset).slice(0, columns).join(
          "",
        ),
    );
    return { name, bytes: lcdBytes(at, text), wanted: lines.join("\n") };
  });
}

export const LCD_TRIAL: TextTrial<Lcd> = {
  scenes: lcdScenes,
  // Until its lower line is sent, an LCD may show what it likes there.
  unjudged: 1,
  mend: () =>
    "The byte after 12 is the place in two lines of 56. Keep the whole SysEx, clip it at the end, and go on reading while the display is written.",
};
