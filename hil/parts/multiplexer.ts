import { FULL_COUNTS } from "../../src/maths/counts.ts";
import type { Part } from "../../src/profile/parts.ts";
import { type Circuit, numberOn } from "../circuit/circuit.ts";
import { Drive } from "../circuit/net.ts";

/** Time constants in which a full swing comes within one count. */
const SETTLING = Math.log(FULL_COUNTS);
/** The channel while it is disabled. */
const NONE = -1;

export type Multiplexer = Extract<Part, { select: string[] }>;

/** A 4051 or a 4067. Its output moves from the last channel's level to the next's as a capacitor charges. */
export function solderMultiplexer(circuit: Circuit, part: Multiplexer): void {
  const signal = circuit.net(part.signal);
  const select = part.select.map((pin) => circuit.net(pin));
  const enable = part.enable ? circuit.net(part.enable) : undefined;
  const channels = Array.from(
    { length: 1 << select.length },
    (_, index) => circuit.net(`${part.id}/${index}`),
  );

  const tauUs = part.settleUs / SETTLING;
  const state = circuit.keep({ chosen: 0, fromCounts: 0, sinceUs: -Infinity });

  const counts = (): number => {
    const { chosen, fromCounts, sinceUs } = state;
    const unconnected = signal.drive === Drive.pulledUp ? FULL_COUNTS : fromCounts;
    const wanted = chosen === NONE ? unconnected : channels[chosen].counts;

    const ageUs = circuit.nowUs - sinceUs;
    if (ageUs >= 2 * part.settleUs) return wanted;
    return Math.round(wanted + (fromCounts - wanted) * Math.exp(-ageUs / tauUs));
  };

  const switched = (): void => {
    const next = enable?.isHigh ? NONE : numberOn(select);
    if (next === state.chosen) return;

    state.fromCounts = counts();
    state.sinceUs = circuit.nowUs;
    state.chosen = next;

    // A digital input sees the change as it passes halfway.
    circuit.after(tauUs * Math.LN2 + 0.07, () => signal.refresh());
    circuit.after(part.settleUs, () => signal.refresh());
  };

  signal.source = counts;
  for (const line of [...select, enable]) line?.watch(switched);
  signal.watch(() => {
    const drive = signal.drive === Drive.pulledUp ? Drive.pulledUp : Drive.open;
    for (const channel of channels) channel.set(drive);
  });
  for (const [index, channel] of channels.entries()) {
    channel.refresh = () => index === state.chosen && signal.refresh();
  }
}
