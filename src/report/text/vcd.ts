import type { Evidence } from "../../result/result.ts";
import type { Lane } from "../content/lanes.ts";

/** How every VCD file of ours begins. */
export const VCD_SIGNATURE = "$comment linecheck:";

const WIPER_BITS = 10;

interface Wire {
  name: string;
  changes: [atUs: number, high: boolean][];
}

/** A UART's line for some bytes: idle high, a start bit, eight bits from the lowest, a stop bit. */
function uartLine(bytes: [number, number][], startUs: number, byteUs: number): Wire["changes"] {
  const bits = bytes.flatMap(([endUs, byte]) =>
    Array.from({ length: 10 }, (_, bit): [number, boolean] => [
      endUs - byteUs + bit * byteUs / 10,
      ((0x200 | byte << 1) >> bit & 1) === 1,
    ])
  );
  return [[startUs, true], ...bits];
}

/** Every VCD reader takes one-bit wires, so a wiper becomes ten of them. */
function wiresOf({ kind, name, points }: Lane, startUs: number, byteUs: number): Wire[] {
  const wire = (suffix: string, isHigh: (value: number) => boolean): Wire => ({
    name: name + suffix,
    changes: points.map(([atUs, value], index) => [index ? atUs : startUs, isHigh(value)]),
  });
  switch (kind) {
    case "midi":
      return [{ name, changes: uartLine(points, startUs, byteUs) }];
    case "value":
      return []; // A decoder on the MIDI line shows it.
    case "drive":
      return [wire(" up", (drive) => drive > 0), wire(" down", (drive) => drive < 0)];
    case "fader":
    case "wiper":
      return Array.from(
        { length: WIPER_BITS },
        (_, bit) => wire(`_${bit}`, (counts) => (counts >> bit & 1) === 1),
      );
    default: {
      const values = points.map(([, value]) => value);
      const low = Math.min(...values);
      const high = Math.max(...values);
      return [wire("", (value) => value > (low === high ? 0 : (low + high) / 2))];
    }
  }
}

/** Evidence as a value change dump. Contacts are high when closed, and lights when lit. */
export function renderVcd(lanes: Lane[], { startUs, endUs, byteUs }: Evidence): string {
  // Two byte times of lead let a decoder see the line idle before the first start bit.
  const zeroUs = startUs - 2 * byteUs;
  const ticksPerUs = byteUs < 100 ? 10 : 1;
  const tick = (atUs: number): number => Math.round((atUs - zeroUs) * ticksPerUs);
  const wires = lanes.flatMap((lane) => wiresOf(lane, zeroUs, byteUs));
  const changes = wires.flatMap(({ changes }, index) =>
    changes.filter(([, high], i) => high !== changes[i - 1]?.[1])
      .map(([atUs, high]) => ({ at: tick(atUs), text: `${Number(high)}w${index}` }))
  ).sort((a, b) => a.at - b.at);
  return [
    `${VCD_SIGNATURE} MIDI is at ${Math.round(1e7 / byteUs)} baud $end`,
    `$timescale ${ticksPerUs === 1 ? "1 us" : "100 ns"} $end`,
    "$scope module linecheck $end",
    ...wires.map(({ name }, index) => `$var wire 1 w${index} ${name.replace(/\W+/g, "_")} $end`),
    "$upscope $end",
    "$enddefinitions $end",
    ...changes.map(({ at, text }, i) => at === changes[i - 1]?.at ? text : `#${at}\n${text}`),
    `#${tick(endUs + byteUs)}\n`,
  ].join("\n");
}
