import { colorOf } from "../../maths/color.ts";
import type { LightStyle } from "../../reference/light_style.ts";
import { type Address, bytesFor } from "../../wire/address.ts";
import { ON_AND_OFF, readAddress, type WrittenMessage } from "../syntax/message.ts";
import {
  byName,
  choice,
  color,
  flag,
  integer,
  message,
  number,
  object,
} from "../syntax/schema_parts.ts";
import {
  GROUP_SETTINGS,
  type Member,
  oneOrSeveral,
  ownPin,
  sameOnAndOff,
  type WrittenGroup,
} from "./group.ts";
import type { Contradiction, ControlKind } from "./kind.ts";

export interface Led extends Member {
  kind: "led";
  id: string;
  pin?: string;
  /** The pin's level while it is lit. */
  active: "low" | "high";
  follows: Address;
  /** It follows its message on every channel. */
  omni: boolean;
  /** The values that light it and put it out. */
  on: number;
  off: number;
  /** For a pixel: the colours that it should show, as 0xRRGGBB at any brightness. */
  colors?: { on?: number; off?: number };
  styles?: LightStyle[];
  /** It must keep to the safe rate of flashing. */
  isSafe?: boolean;
}

const STYLE = object('A style, as in { "kind": "pulse", "value": 2, "beats": 1 }.', {
  kind: choice(["flash", "pulse", "glow", "steady"], "What the light does."),
  value: integer(1, 127, "The value of its message that asks for it, from 1 to 127."),
  channel: integer(
    1,
    16,
    "The channel that asks for it, from 1 to 16; by default the light's own.",
  ),
  color,
  ms: number(
    30,
    10_000,
    "The length of a flash or a glow, or from one pulse to the next, from 30 to 10000 ms.",
  ),
  beats: number(0.125, 8, "The same in beats of MIDI clock, from 0.125 to 8."),
  count: integer(
    1,
    32,
    "How many pulses, from 1 to 32. Without it they go on until the next message.",
  ),
  onBeat: flag("true if it waits for the next beat of MIDI clock."),
}, ["kind", "value"]);

interface WrittenLed extends WrittenGroup, Partial<Pick<Led, "active">> {
  follows: WrittenMessage;
  colors?: Record<string, string>;
  styles?: Record<string, Omit<LightStyle, "name" | "color"> & { color?: string }>;
  safe?: boolean;
}

/** Colours by any key, from their hex digits. */
export function readColors(written: Record<string, string>): Record<string, number> {
  return Object.fromEntries(Object.entries(written).map(([key, text]) => [key, colorOf(text)]));
}

/** One LED, with its defaults filled in. */
export function ledFrom(id: string, written: WrittenLed): Led {
  const { active = "high", follows, colors, safe } = written;
  const styles = Object.entries(written.styles ?? {}).map(([name, { color, ...style }]) => ({
    name,
    ...style,
    ...(color && { color: colorOf(color) }),
  }));

  return {
    kind: "led",
    id,
    ...ownPin(written),
    active,
    follows: readAddress(follows),
    omni: follows.omni ?? false,
    on: follows.on ?? 127,
    off: follows.off ?? 0,
    ...(colors && { colors: readColors(colors) }),
    ...(styles.length && { styles }),
    ...(safe && { isSafe: true }),
  };
}

function contradictionIn(style: LightStyle, led: Led): Contradiction | undefined {
  const { name, kind, value, ms, beats, count } = style;
  const found = (cause: string, mend: string): Contradiction => ({
    at: ["styles", name],
    cause: `has a ${kind} style "${name}" ${cause}`,
    mend,
  });

  const lengths = [ms, beats].filter(Boolean).length;
  if (kind === "steady" && lengths) {
    return found("with a length", 'Remove it, or make this a "flash".');
  }
  if (kind !== "steady" && lengths !== 1) {
    return found(lengths ? "with two lengths" : "with no length", 'Give either "ms" or "beats".');
  }
  if (count && kind !== "pulse") return found("with a count", 'Remove it, or make this a "pulse".');

  const channelOf = (each: LightStyle): number => each.channel ?? led.follows.channel;
  const first = led.styles!.find((each) =>
    each.value === value && channelOf(each) === channelOf(style)
  )!;
  if (first !== style) {
    return found(`with the value of "${first.name}"`, "Give each style its own value or channel.");
  }
  if (value === led.off) return found("with the value for off", "Give it another value.");
  return undefined;
}

export const LED: ControlKind<Led, WrittenLed> = {
  settings: {
    ...GROUP_SETTINGS,
    follows: message(["note", "cc"], {
      ...ON_AND_OFF,
      omni: flag("true if any channel lights it."),
    }),
    active: choice(["low", "high"], "The pin's level while lit; the default is high."),
    colors: object('For a pixel, as in { "on": "#00ff00", "off": "#ff0000" }.', {
      on: color,
      off: color,
    }),
    styles: byName("What other values make it do, by names of your own.", STYLE),
    safe: flag("true if it must never flash more than 3 times a second."),
  },
  required: ["follows"],
  read: (written, entry) => oneOrSeveral(ledFrom(entry.id, written), "follows", written, entry),
  contradiction: (led) =>
    sameOnAndOff(led, "follows") ??
      led.styles?.map((style) => contradictionIn(style, led)).find(Boolean),

  terminals: ({ id, pin, group, active, follows, on }) => [
    { kind: "light", id, pin, group, setting: "pin", active, litBy: bytesFor(follows, on) },
  ],
  followed: (led) => led.follows,
  onlyListens: true,
  isBankable: true,
};
