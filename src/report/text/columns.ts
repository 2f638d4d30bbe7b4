import { plainText } from "../../files/plain_text.ts";

/** Rows as lines of text whose cells line up. */
export function columns(rows: readonly (readonly string[])[], indent = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, i) => widths[i] = Math.max(widths[i] ?? 0, cell.length));
  }
  return rows.map((row) =>
    (indent + row.map((cell, i) => plainText(cell).padEnd(widths[i])).join("  ")).trimEnd()
  );
}
