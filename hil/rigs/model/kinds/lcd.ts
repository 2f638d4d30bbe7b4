import type { Lcd } from "../../../../src/profile/kinds/lcd.ts";
import { LCD } from "../../../../src/wire/mackie.ts";
import { encodeMessage } from "../../../../src/wire/midi_encoder.ts";
import type { Model } from "./loop.ts";

export const LCD_MODEL: Model<Lcd> = {
  add(loop, { id, rows, columns, offset }) {
    const memory: string[] = Array(LCD.characters).fill(" ");
    const line = (row: number): string =>
      memory.slice(row * LCD.columns + offset).slice(0, columns).join("");

    loop.listen((message) => {
      const bytes = encodeMessage(message);
      if (message.kind !== "sysex" || bytes[5] !== LCD.command) return;

      const start = bytes[6];
      bytes.slice(7, -1).forEach((code, index) =>
        memory[start + index] = String.fromCharCode(code)
      );

      const shows = Array.from({ length: rows }, (_, row) => line(row)).join("\n");
      loop.observe({ kind: "display", atUs: loop.nowUs, control: id, shows });
    });
  },
};
