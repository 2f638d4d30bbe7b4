import { RigError, RigLimit } from "../../../src/trace/rig.ts";
import { observed, type Trace } from "../../../src/trace/trace.ts";
import type { LinkError } from "../../probe/client.ts";

/** How often a plan is played before the rig gives it up. */
export const TRIES = 3;

const WHAT_HAPPENED: Record<LinkError, string> = {
  overflow: "the probe saw more than its line could carry",
  late: "stimuli reached the probe after their time",
  forgotten: "the probe lost touch with the host",
  restarted: "the probe started afresh",
  held: "the host held serial bytes back",
  stalled: "the host stood still for over half a second",
};

/** The error for a plan that went wrong every time. If nothing troubled it, it asks too much. */
export function gaveUp(linkError: LinkError, wasTroubled: boolean): RigError {
  const what = `${WHAT_HAPPENED[linkError]}, in ${TRIES} tries`;
  return wasTroubled || linkError === "forgotten" || linkError === "stalled"
    ? new RigError(`${what}, amid stalls or lost requests: check the cable, and the host's load`)
    : new RigLimit(`${what}; a faster line or loop would help`);
}

/** A trace in which the firmware restarted. It is only known to have been after it last spoke. */
export function withReset(trace: Trace): Trace {
  const atUs = Math.max(0, observed(trace, "midi-out").at(-1)?.atUs ?? 0);
  const reset = { kind: "reset", atUs, cause: "the probe's clock began again from zero" } as const;
  return { ...trace, observations: [...trace.observations, reset].sort((a, b) => a.atUs - b.atUs) };
}
