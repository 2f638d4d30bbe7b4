// A looper's set-up as plain data, whether it came from a project, a profile or a golden file.
// Clips, widgets, texts and menus are known by their names, which are all different.

import type { LightStyle } from "../../reference/light_style.ts";
import type { Address } from "../../wire/address.ts";

export const CLIP_STATES = ["empty", "stopped", "playing", "recording", "overdubbing"] as const;
export type ClipState = (typeof CLIP_STATES)[number];

/** A clip is in one state, and may be queued or muted as well. */
export const CONDITIONS = [...CLIP_STATES, "queued", "muted"] as const;
export type Condition = (typeof CONDITIONS)[number];

export const CLIP_VERBS = ["toggle", "play", "stop", "record", "clear", "mute"] as const;
export type ClipVerb = (typeof CLIP_VERBS)[number];

/** `value` is every message, as from a slider. */
export type Gesture = "tap" | "hold" | "double-tap" | "release" | "value";

export type Action =
  | { kind: ClipVerb; target: string }
  /** To `to`, or else to the trigger's value laid over `range`. Values run from 0 to 1. */
  | { kind: "set"; target: string; to?: number; range?: [number, number] }
  /** Makes one of a widget's events happen, such as "Press". */
  | { kind: "trigger"; target: string; event: string }
  | { kind: "text"; target: string; to: string }
  | { kind: "send"; bytes: number[] }
  /** Logged, and otherwise not modelled. */
  | { kind: "other"; what: string };

export interface MessageBinding {
  kind: "message";
  address: Address;
  gesture: Gesture;
  /** Only this value counts as on. */
  value?: number;
  /** For a hold or a double-tap: the tap waits until it is clear that this is not one. */
  defers?: boolean;
  /** Without one, it listens to any. */
  device?: string;
  actions: Action[];
}

export type Binding = MessageBinding | {
  kind: "event";
  object: string;
  event: string;
  actions: Action[];
};

export interface Clip {
  name: string;
  state: ClipState;
  /** Where its feedback goes, besides the messages that are bound to it. */
  feedback?: Address;
}

export interface Widget {
  name: string;
  value: number;
  /** For a stepped dial. */
  steps?: number;
}

export interface Text {
  name: string;

  /** The SysEx that shows it on the controller: these bytes, and then `width` characters. */
  display?: { header: number[]; width: number };
}

export interface Menu {
  name: string;
  open: Address;
  turn: Address;
  /** The turn is an encoder's: 1 to 63 are steps on, and 127 down to 64 steps back. */
  isRelative: boolean;
  items: { name: string; action: Action }[];
}

/** State feedback: when something happens to `watch`, a light shows one of its styles. */
export interface Rule {
  watch: string;
  when: { kind: "enter" | "leave"; condition: Condition } | {
    kind: "above" | "below";
    threshold: number;
  };
  light: string;
  follows: Address;
  style: LightStyle;
  quantizeBeats: number;
  priority: number;
}

export interface Setup {
  /** Beats a minute, counted from time zero. With 0 there is no clock, and nothing waits for it. */
  tempo: number;
  /** Clips start and stop on multiples of this; 0 is at once. */
  quantizeBeats: number;
  holdMs: number;
  doubleTapMs: number;
  /** To toggle or to play an empty clip records it. */
  recordsIfEmpty: boolean;
  clips: Clip[];
  widgets: Widget[];
  texts: Text[];
  menus: Menu[];
  bindings: Binding[];
  rules: Rule[];
  /** The project that it was read from, the id there of the controller, and what had to be guessed. */
  project?: string;
  device?: string;
  assumptions: string[];
}

/** Nothing yet, with Loopy Pro's documented times. */
export function emptySetup(): Setup {
  return {
    tempo: 0,
    quantizeBeats: 0,
    holdMs: 500,
    doubleTapMs: 250,
    recordsIfEmpty: true,
    clips: [],
    widgets: [],
    texts: [],
    menus: [],
    bindings: [],
    rules: [],
    assumptions: [],
  };
}

export function describeAction(action: Action): string {
  if (action.kind === "other") return action.what;
  if (action.kind === "send") return "send";
  return action.kind === "trigger"
    ? `${action.event} ${action.target}`
    : `${action.kind} ${action.target}`;
}

/** The clips that some actions start or stop. */
function clipsLaunchedBy(actions: Action[]): string[] {
  return actions.flatMap((action) => {
    const { kind } = action;
    const launches = kind === "toggle" || kind === "play" || kind === "stop" || kind === "record";
    return launches ? [action.target] : [];
  });
}

/** The clips whose state comes back on each message, as pairs. */
export function clipFeedback({ clips, bindings }: Setup): { clip: string; address: Address }[] {
  // A message can tell of one clip only: the one that asks for it, or else the first that its tap works.
  const byMessage = new Map<string, { clip: string; address: Address }>();
  const claim = (clip: string, address: Address): void => {
    if (!byMessage.has(keyOf(address))) byMessage.set(keyOf(address), { clip, address });
  };

  for (const { name, feedback } of clips) {
    if (feedback) claim(name, feedback);
  }

  const tapsFirst = bindings
    .filter((binding) => binding.kind === "message")
    .filter(({ address }) => address.kind !== "program")
    .sort((a, b) => Number(b.gesture === "tap") - Number(a.gesture === "tap"));
  for (const { actions, address } of tapsFirst) {
    for (const clip of clipsLaunchedBy(actions)) claim(clip, address);
  }
  return [...byMessage.values()];
}

export function keyOf({ kind, channel, number }: Address): string {
  return `${kind} ${channel} ${number}`;
}
