import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isFolder } from "../../../src/files/paths.ts";
import { readBytes } from "../../../src/files/read_file.ts";
import { allTerminals, assembliesOf } from "../../../src/profile/controls.ts";
import { type Assembly, kindOf } from "../../../src/profile/kinds/all.ts";
import { placeIn, profileError } from "../../../src/profile/places.ts";
import type { CircuitPythonRigConfig, Profile } from "../../../src/profile/profile.ts";
import { exercisePlan } from "../../../src/trace/kinds/all.ts";
import type { Plan } from "../../../src/trace/plan.ts";
import { RigError, type RigInfo, unreachedAmong } from "../../../src/trace/rig.ts";
import type { Observation, Trace } from "../../../src/trace/trace.ts";
import { SIMULATED_CAPABILITIES, type SimulatedRig } from "../simulation/device.ts";
import { playerOf } from "../simulation/player.ts";
import { Runner, ScriptDevice, type SharedState } from "./script_device.ts";
import { wireUp } from "./wiring.ts";

/** The script is first run for this long, and its controls tried, to see what it imports and which port it uses. */
const TRIAL_US = 8_000_000;
const TRIAL_HOLD_MS = 300;
const MODELLED =
  "The script ran on MicroPython with stand-ins for its hardware. Its times are modelled: sleeps, drivers' waits " +
  "and buses take what they really do, calls take an estimate, and its own arithmetic takes none.";

const PACKAGE = "@micropython/micropython-webassembly-pyscript";

let compiled: WebAssembly.Module | undefined;

async function interpreter(): Promise<WebAssembly.Module> {
  const resolved = (): string => import.meta.resolve(`${PACKAGE}/micropython.wasm`);
  // In Deno's own cache a package has no path until something of it has been imported.
  if (!resolved().startsWith("file:")) {
    await import(`${PACKAGE}/package.json`, { with: { type: "json" } });
  }
  compiled ??= await WebAssembly.compile(readFileSync(new URL(resolved())));
  return compiled;
}

function beyondTheRig(assembly: Assembly): string | undefined {
  const { hardware } = kindOf(assembly);
  const isFitted = hardware === undefined || hardware === "pixels";
  return isFitted ? undefined : "the CircuitPython rig has no displays or motors";
}

/** @throws {InputError} if it is missing, or is no Python. */
function readScript(
  profile: Profile,
  rigName: string,
  firmware: string,
): NonNullable<RigInfo["firmware"]> {
  const at = ["rigs", rigName, "firmware"];
  const path = isFolder(firmware) ? join(firmware, "code.py") : firmware;
  const source = readBytes(path, "script", placeIn(profile, at));
  if (!/\.(py|txt)$/i.test(path)) {
    throw profileError(profile, at, `${path} is no Python source`, "Name code.py, or its folder.");
  }
  return { path, sha256: createHash("sha256").update(source).digest("hex"), bytes: source.length };
}

function trialPlan(profile: Profile): Plan {
  const controls = profile.controls.filter(({ isSpare }) => !isSpare);
  const plan = exercisePlan([...controls, ...assembliesOf(profile, "encoder")], TRIAL_HOLD_MS);
  return { ...plan, startupUs: TRIAL_US };
}

/** For a rig that names no port: USB, unless the script has used only a UART. */
function chooseMidiPort(shared: SharedState): void {
  if (!shared.used.has("uart")) return;

  if (shared.used.has("usb")) {
    shared.assumptions.add(
      'The script uses both USB MIDI and a UART. USB was checked; for the other, give the rig "midi": "uart".',
    );
  } else shared.midi = "uart";
}

function describeRig(
  profile: Profile,
  shared: SharedState,
  firmware: RigInfo["firmware"],
): RigInfo {
  const isRaw = shared.midi === "uart";
  const port = isRaw ? "a UART" : "USB";
  return {
    kind: "circuitpython",
    description: `${shared.name} on a modelled CircuitPython board, with MIDI on ${port}`,
    timing: "modelled",
    clockUncertaintyUs: 0,
    capabilities: SIMULATED_CAPABILITIES.filter((capability) => isRaw || capability !== "raw-midi"),
    ...unreachedAmong(profile, beyondTheRig),
    toGain: { "raw-midi": "USB MIDI carries only whole messages" },
    firmware,
  };
}

/** A CircuitPython rig, whose boards also have the port `usb_cdc.data`. */
export interface ScriptRig extends SimulatedRig {
  powerOn(observe: (seen: Observation) => void): ScriptDevice;
}

/**
 * A rig that runs an unmodified code.py on MicroPython, in simulated time.
 *
 * @param name the rig's name in the profile, for errors.
 * @throws {InputError} for a wrong pin or a missing script.
 * @throws {RigError} if the script needs something that the rig does not have.
 */
export async function openCircuitPythonRig(
  profile: Profile,
  name: string,
  config: CircuitPythonRigConfig,
): Promise<ScriptRig> {
  const wires = wireUp(profile);
  const script = readScript(profile, name, config.firmware);
  const runner = new Runner({ module: await interpreter(), script: script.path, wires });
  const shared: SharedState = {
    runner,
    name: basename(script.path),
    terminals: allTerminals(profile),
    midi: config.midi ?? "usb",
    uartByteUs: 0,
    used: new Set(),
    assumptions: new Set([MODELLED]),
  };

  const powerOn: ScriptRig["powerOn"] = (observe) => new ScriptDevice(shared, observe);
  const player = playerOf(powerOn);
  const play = async (plan: Plan, signal?: AbortSignal): Promise<Trace> => {
    if (!shared.isAlwaysStuck && !plan.follows) await runner.start();
    return await player(plan, signal);
  };

  try {
    await play(trialPlan(profile));
  } catch (error) {
    runner.stop();
    throw error instanceof RigError
      ? new RigError(`The script cannot be run. ${error.message}.`)
      : error;
  }
  if (!config.midi) chooseMidiPort(shared);
  if (!shared.isAlwaysStuck) await runner.start();

  return {
    info: describeRig(profile, shared, script),
    get assumptions() {
      return [...shared.assumptions];
    },
    powerOn,
    play,
    close: () => Promise.resolve(runner.stop()),
  };
}
