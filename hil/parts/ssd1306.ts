const COLUMNS = 128;
const PAGES = 8;
const MODE = { horizontal: 0, vertical: 1, page: 2 };
/** How many bytes follow each command that has any. */
const OPERANDS: Record<number, number> = {
  0x20: 1,
  0x21: 2,
  0x22: 2,
  0x26: 6,
  0x27: 6,
  0x29: 5,
  0x2a: 5,
  0x81: 1,
  0x8d: 1,
  0xa3: 2,
  0xa8: 1,
  0xd3: 1,
  0xd5: 1,
  0xd9: 1,
  0xda: 1,
  0xdb: 1,
};

/** An SSD1306's memory and commands. It does not scroll. */
export class Ssd1306 {
  private readonly memory = new Uint8Array(COLUMNS * PAGES);
  private command: number[] = [];
  private mode = MODE.page;
  /** The column and the page, each with the ends of its window. */
  private readonly axes = [{ at: 0, first: 0, last: COLUMNS - 1 }, {
    at: 0,
    first: 0,
    last: PAGES - 1,
  }];
  /** The settings that are one of a pair of commands, by the lower of the two. */
  private readonly isSet: Record<number, boolean> = {};
  private startLine = 0;
  private offset = 0;

  take(byte: number, isData: boolean): void {
    if (isData) return this.#store(byte);
    if (this.command.push(byte) <= (OPERANDS[this.command[0]] ?? 0)) return;
    const [code, a, b] = this.command;
    const [column, page] = this.axes;
    this.command = [];
    if (code < 0x10) column.at = column.at & 0x70 | code;
    else if (code < 0x20) column.at = column.at & 0x0f | (code & 7) << 4;
    else if (code === 0x20) this.mode = a & 3;
    else if (code === 0x21) Object.assign(column, { at: a & 127, first: a & 127, last: b & 127 });
    else if (code === 0x22) Object.assign(page, { at: a & 7, first: a & 7, last: b & 7 });
    else if (code >> 6 === 1) this.startLine = code & 63;
    else if (code >> 3 === 0xb0 >> 3) page.at = code & 7;
    else if (code >> 4 === 0xc) this.isSet[0xc0] = (code & 8) > 0;
    else if (code === 0xd3) this.offset = a & 63;
    else if (code >> 4 === 0xa) this.isSet[code & ~1] = (code & 1) > 0;
  }

  /** As on the usual modules, it is upright with both columns and rows remapped. */
  isLit(x: number, y: number, height: number): boolean {
    const set = this.isSet;
    if (!set[0xae] || set[0xa4]) return set[0xae] === true;
    const row = (set[0xc0] ? y : height - 1 - y) + this.startLine + this.offset & 63;
    return (this.memory[(row >> 3) * COLUMNS + (set[0xa0] ? x : COLUMNS - 1 - x)] >> row % 8 &
      1) !== Number(set[0xa6] ?? false);
  }

  #store(byte: number): void {
    const [column, page] = this.axes;
    this.memory[page.at * COLUMNS + column.at] = byte;
    for (
      const axis of this.mode === MODE.page
        ? [column]
        : this.mode === MODE.vertical
        ? [page, column]
        : [column, page]
    ) {
      if (axis.at++ < axis.last) return;
      axis.at = axis.first;
    }
  }
}
