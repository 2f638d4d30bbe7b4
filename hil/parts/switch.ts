import { FULL_COUNTS } from "../../src/maths/counts.ts";
import type { ContactTerminal } from "../../src/profile/kinds/terminal.ts";
import { Drive, type Net } from "../circuit/net.ts";

/** A switch from a pin to a rail. */
export class Switch {
  private isClosed = false;
  private counts: number;

  readonly #net: Net;
  readonly #closedCounts: number;
  readonly #hasResistor: boolean;

  constructor(net: Net, { active, pull }: Pick<ContactTerminal, "active" | "pull">) {
    this.#net = net;
    this.#closedCounts = active === "low" ? 0 : FULL_COUNTS;
    this.#hasResistor = pull !== "internal";
    this.counts = FULL_COUNTS - this.#closedCounts;
    net.source = () => this.#level();
  }

  /** Whether nothing holds its pin while it is open. */
  get floats(): boolean {
    return !this.#hasResistor && this.#net.drive !== Drive.pulledUp;
  }

  set(isClosed: boolean): void {
    this.isClosed = isClosed;
    this.#net.refresh();
  }

  /** A floating pin keeps its charge. */
  #level(): number {
    if (this.isClosed) this.counts = this.#closedCounts;
    else if (!this.floats) this.counts = FULL_COUNTS - this.#closedCounts;
    return this.counts;
  }
}
