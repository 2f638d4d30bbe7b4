import { terminalsOf } from "../../../src/profile/controls.ts";
import { type Assembly, kindOf } from "../../../src/profile/kinds/all.ts";
import type { BenchRigConfig, Profile } from "../../../src/profile/profile.ts";
import { type Capability, type RigInfo, unreachedAmong } from "../../../src/trace/rig.ts";
import type { Trace } from "../../../src/trace/trace.ts";
import type { ProbeClient } from "../../probe/client.ts";
import type { Hello } from "../../probe/protocol.ts";
import type { Channels } from "./channels.ts";
import type { Ports } from "./ports.ts";

const BY_MACHINE = "it takes a probe or a jig";
const NO_KNOB = 'the bench cannot see a knob or touch it; "via": "tuning" can measure its steps';
const TO_GAIN: RigInfo["toGain"] = {
  overruns: "only the AVR rig can see a byte being lost",
  power: 'it takes a jig with its reset wire, and "reset": true',
  contacts: BY_MACHINE,
  bounce: BY_MACHINE,
  wipers: BY_MACHINE,
  lights: BY_MACHINE,
  "raw-midi": "a MIDI port passes only whole messages, so it takes a serial line or a jig",
};
const NAMES = { probe: "the probe in its firmware", jig: "a jig", served: "linecheck serve" };

function beyondTheBench(assembly: Assembly, unreached: Channels["unreached"]): string | undefined {
  const { hardware } = kindOf(assembly);
  if (hardware === "motor") {
    const reportsItself = "via" in assembly && assembly.via === "tuning";
    return reportsItself ? undefined : NO_KNOB;
  }
  if (hardware) return "a probe or a jig cannot see it, so it takes the AVR rig";
  return terminalsOf(assembly).map(({ id }) => unreached[id]).find(Boolean);
}

function capabilitiesOf(
  config: BenchRigConfig,
  { midi }: Ports,
  hello: Hello | undefined,
  isByHand: boolean,
): Capability[] {
  const has: Record<Capability, boolean> = {
    power: hello?.resets === true && (config.reset ?? hello.kind === "served"),
    contacts: hello !== undefined,
    bounce: hello !== undefined,
    wipers: hello !== undefined,
    lights: hello !== undefined,
    midi: true,
    "raw-midi": midi?.link.isRaw ?? true,
    person: isByHand,
    echo: hello !== undefined,
    overruns: false,
  };
  return (Object.keys(has) as Capability[]).filter((capability) => has[capability]);
}

function descriptionOf(
  { midi, probe }: Ports,
  hello: Hello | undefined,
  isByHand: boolean,
): string {
  const what = hello?.kind === "served" ? "a virtual controller" : "a device";
  const device = `${what} on ${midi?.description ?? probe!.name}`;
  if (hello) return `${device}, worked through ${NAMES[hello.kind]}`;
  return isByHand ? `${device}, worked by hand` : device;
}

function detailsOf(
  { midi, probe }: Ports,
  hello: Hello | undefined,
  wires: Channels["wires"],
): RigInfo["details"] {
  const details = { ...midi?.link.details };
  if (hello) {
    const baud = Math.round(1e7 / probe!.byteUs);
    details.Probe = `${probe!.name}, ${baud} baud, protocol ${hello.version}`;
  }

  const wiring = Object.entries(wires).map(([id, pin]) => `${id} on ${pin}`).join(", ");
  if (wiring) details.Wires = wiring;
  return details;
}

/** What a bench can do, from its ports and from what its probe says of itself. */
export function describeBench(
  profile: Profile,
  config: BenchRigConfig,
  ports: Ports,
  hello: Hello | undefined,
  { unreached, wires }: Channels,
): RigInfo {
  const isByHand = !hello && profile.controls.length > 0;
  const sampleRate = ports.midi?.link.sampleRate;

  return {
    kind: "bench",
    description: descriptionOf(ports, hello, isByHand),
    timing: "measured",
    clockUncertaintyUs: 0,
    capabilities: capabilitiesOf(config, ports, hello, isByHand),
    staysOn: true,
    ...(hello?.kind === "probe" && { isIntrusive: true }),
    ...(hello?.kind === "jig" && { isAnalog: true }),
    unreached: {
      ...unreached,
      ...unreachedAmong(profile, (each) => beyondTheBench(each, unreached)).unreached,
    },
    toGain: TO_GAIN,
    ...(sampleRate && { sampleRate }),
    details: detailsOf(ports, hello, wires),
  };
}

/** A bench's description, with what one more trace has shown of its clocks and its line. */
export function updated(info: RigInfo, { doubt }: Trace, probe?: ProbeClient): RigInfo {
  const clockUncertaintyUs = Math.max(info.clockUncertaintyUs, Math.ceil(doubt!.overUs));
  if (!probe) return { ...info, clockUncertaintyUs };

  const { share, error } = probe.sync.drift;
  const ppm = Math.round(1e6 * share);
  const errorPpm = Math.ceil(1e6 * error);
  const details = {
    ...info.details,
    "Probe's clock": `${ppm} ± ${errorPpm} ppm against the host's`,
    "Probe's line":
      `${probe.retries} requests sent again, ${probe.overflows} observations overflowed`,
  };
  return { ...info, clockUncertaintyUs, details };
}
