import { groupBy } from "../../../src/maths/ordered.ts";
import { allTerminals } from "../../../src/profile/controls.ts";
import type { Assembly } from "../../../src/profile/kinds/all.ts";
import type {
  ContactTerminal,
  LightTerminal,
  Terminal,
  WiperTerminal,
} from "../../../src/profile/kinds/terminal.ts";
import type { Profile } from "../../../src/profile/profile.ts";
import type { Clue } from "../../../src/trace/trace.ts";
import type { Circuit } from "../../circuit/circuit.ts";
import { Drive, type Net } from "../../circuit/net.ts";
import { expanderOf } from "../../parts/expanders.ts";
import type { Fader } from "../../parts/fader.ts";
import { keyBetween, solderKeys } from "../../parts/key_matrix.ts";
import { fittingOf } from "../../parts/kinds/all.ts";
import { LightMeter } from "../../parts/light_meter.ts";
import { Switch } from "../../parts/switch.ts";
import { Wiper } from "../../parts/wiper.ts";
import { Ws2812Strip } from "../../parts/ws2812.ts";
import { type PinPlace, pinPlaceOf } from "./pin_place.ts";

/** What is soldered to a board. */
export type Hardware = Pick<Profile, "controls" | "assemblies" | "parts">;

type Placed<T extends Terminal> = T & { place: PinPlace };

/** All of a profile's controls and parts, soldered to a circuit. Whatever changes is kept by the circuit. */
export class Panel {
  readonly contacts = new Map<string, (closed: boolean) => void>();
  readonly wipers = new Map<string, Wiper>();
  readonly faders = new Map<string, Fader>();
  readonly meters: LightMeter[] = [];

  readonly #circuit: Circuit;
  readonly #wiperNets: Net[] = [];
  /** Each gives a clue, if it has one. */
  readonly #clueFinders: (() => Clue | false)[] = [];

  constructor(circuit: Circuit, hardware: Hardware) {
    const { parts = [], assemblies = [] } = hardware;
    this.#circuit = circuit;
    for (const part of parts) expanderOf(part).solder(circuit, part);

    const terminals = allTerminals(hardware).map((each) => ({
      ...each,
      place: pinPlaceOf(parts, each.pin!),
    }));
    for (const terminal of terminals) {
      if (!terminal.place.more) this.#addAlone(terminal);
    }

    const sharing = terminals.filter(({ place }) => place.more);
    this.#addKeys(sharing.filter((each) => each.kind === "contact"));
    const pixels = sharing.filter((each) => each.kind === "light");
    for (const [pin, own] of groupBy(pixels, ({ place }) => place.pin)) this.#addStrip(pin, own);

    for (const assembly of assemblies) this.#addAssembly(assembly);
  }

  wipersMoved(): void {
    for (const net of this.#wiperNets) net.refresh();
  }

  clues(): Clue[] {
    return this.#clueFinders.map((find) => find()).filter((clue) => clue !== false);
  }

  /** A terminal that has its pin to itself. */
  #addAlone(terminal: Placed<Terminal>): void {
    if (terminal.kind === "contact") this.#addSwitch(terminal);
    else if (terminal.kind === "wiper") this.#addWiper(terminal);
    else this.#addLed(terminal);
  }

  #addSwitch(contact: Placed<ContactTerminal>): void {
    const { id, place: { pin } } = contact;
    const part = this.#circuit.keep(new Switch(this.#circuit.net(pin), contact));
    this.contacts.set(id, (closed) => part.set(closed));

    const text = `${pin} floats when the contact is open: its pull-up is not enabled.`;
    this.#clueFinders.push(() => part.floats && { control: id, text });
  }

  #addWiper({ id, place }: Placed<WiperTerminal>): void {
    const circuit = this.#circuit;
    const wiper = circuit.keep(new Wiper());
    const net = circuit.net(place.pin);

    net.source = () => wiper.read(circuit.nowUs);
    this.wipers.set(id, wiper);
    this.#wiperNets.push(net);
  }

  #addLed({ id: control, active, place }: Placed<LightTerminal>): void {
    const circuit = this.#circuit;
    const net = circuit.net(place.pin);
    const meter = new LightMeter((atUs, level) =>
      circuit.observe({ kind: "light", atUs, control, level })
    );

    net.watch(() => meter.set(circuit.nowUs, net.drive === Drive[active]));
    this.meters.push(circuit.keep(meter));
    this.#expectDriven(place.pin, control);
  }

  #addKeys(contacts: Placed<ContactTerminal>[]): void {
    const circuit = this.#circuit;
    const keys = contacts.map(({ place, diodes = "to-rows" }) =>
      keyBetween(circuit.net(place.pin), circuit.net(place.more!), diodes)
    );

    const setKey = solderKeys(circuit, keys);
    for (const [index, { id }] of contacts.entries()) {
      this.contacts.set(id, (closed) => setKey(keys[index], closed));
    }
  }

  #addStrip(pin: string, pixels: Placed<LightTerminal>[]): void {
    const strip = pixels[0].strip ?? { id: pixels[0].id, order: "GRB" };
    const byPlace: string[] = [];
    for (const { id, place } of pixels) byPlace[Number(place.more)] = id;

    this.#circuit.keep(new Ws2812Strip(this.#circuit, pin, strip, byPlace));
    for (const id of [strip.id, ...byPlace.filter(Boolean)]) this.#expectDriven(pin, id);
  }

  #addAssembly(assembly: Assembly): void {
    const { fader, drivenPins = [] } = fittingOf(assembly)?.solder(this.#circuit, assembly) ?? {};
    if (fader) this.faders.set(assembly.id, fader);
    for (const pin of drivenPins) this.#expectDriven(pin, assembly.id);
  }

  #expectDriven(pin: string, control: string): void {
    const text = `${pin} is never made an output.`;
    this.#clueFinders.push(() => !this.#circuit.net(pin).wasDriven && { control, text });
  }
}
