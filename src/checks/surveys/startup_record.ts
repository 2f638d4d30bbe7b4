import type { TimedMessage } from "../../trace/messages.ts";
import type { Trace } from "../../trace/trace.ts";

/** How a device starts, as its behaviour shows. */
export interface Startup {
  /** From power-on to its first answer; `undefined` if it never gave one. */
  bootMs?: number;
  /** The longest that it was given. */
  waitedMs: number;
  /** From power-on until it answers and has finished talking and blinking. */
  leadUs: number;
  /** The device left alone, from power-on. */
  untouched: Trace;
  /** What it sends as it starts, chatter aside. */
  messages: TimedMessage[];
  /** One of each thing that it goes on sending by itself. */
  chatter: TimedMessage[];
}
