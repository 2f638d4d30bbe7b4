import type { Clock, Link } from "../../links/link.ts";

/** The open ports of a bench. It has at least one of the two. */
export interface Ports {
  clock: Clock;
  midi?: { link: Link; canSend: boolean; description: string };
  probe?: Link;
}
