/** The time of one flash or glow, or from one pulse to the next. */
export function periodMs({ ms, beats }: LightStyle, beatMs: number): number {
  return ms ?? (beats ?? Infinity) * beatMs;
}

/** How long a style goes on by itself. A steady light and a pulse with no count do not end. */
export function lengthMs(style: LightStyle, beatMs: number): number {
  return periodMs(style, beatMs) * (style.kind === "pulse" ? style.count ?? Infinity : 1);
}

/**
 * A style's brightness, some periods after its start.
 *
 * ```text
 * flash |‾‾‾‾|____    pulse |‾‾|__|‾‾|__    glow |‾-._ ____    steady |‾‾‾‾‾‾‾‾
 * ```
 */
export function levelOf({ kind, count = Infinity }: LightStyle, periods: number): number {
  if (periods < 0) return 0;
  if (kind === "pulse") return Number(periods < count && periods % 1 < 0.5);
  return kind === "glow" ? Math.max(0, 1 - periods) : Number(kind === "steady" || periods < 1);
}

/** What a light does by itself when it is sent a value. */
export interface LightStyle {
  name: string;
  kind: "flash" | "pulse" | "glow" | "steady";
  value: number;
  /** Where that is not the light's own. */
  channel?: number;
  color?: number;
  /** The length of a flash or a glow, or the time from one pulse to the next: one of these two. */
  ms?: number;
  beats?: number;
  /** Without one, a pulse goes on until the next message. */
  count?: number;
  /** It starts on the next beat of MIDI clock. */
  onBeat?: boolean;
}
