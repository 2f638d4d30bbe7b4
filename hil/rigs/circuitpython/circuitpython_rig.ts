import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isFolder } from "../../../src/files/paths.ts";
import { readBytes } from "../../../src/files/read_file.ts";
import { allTerminals, assembliesOf } from "../../../src/profile/controls.ts";
import { type Assembly, kindOf } from "../../../src/profile/kinds/all.ts";
import { placeIn, profileError } from "../../../src/profile/load.ts";
import type { CircuitPythonRigConfig, Profile } from "../../../src/profile/profile.ts";
import { exercisePlan } from "../../../src/trace/kinds/all.ts";
import type { Plan } from "../../../src/trace/plan.ts";
import { RigError, unreachedAmong } from "../../../src/trace/rig.ts";
import type { Observation, Trace } from "../../../src/trace/trace.ts";
import { SIMULATED_CAPABILITIES, type SimulatedRig } from "../simulation/device.ts";
import { playerOf } from "../simulation/player.ts";
import { Runner, ScriptDevice, type SharedState } from "./script_device.ts";
import { wireUp } from "./wiring.ts";

/** The script is first run for this long, and its controls tried, to see what it imports and which port it uses. */
const [TRIAL_US, TRIAL_HOLD_MS] = [8_000_000, 300];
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
  return compiled ??= await WebAssembly.compile(readFileSync(new URL(resolved())));
}

function beyondTheRig(assembly: Assembly): string | undefined {
  const { hardware } = kindOf(assembly);
  const isFitted = hardware === undefined || hardware === "pixels";
  return isFitted ? undefined : "the CircuitPython rig has no displays or motors";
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
  const at = ["rigs", name, "firmware"];
  const script = isFolder(config.firmware) ? join(config.firmware, "code.py") : config.firmware;
  const source = readBytes(script, "script", placeIn(profile, at));
  if (!/\.(py|txt)$/i.test(script)) {
    throw profileError(
      profile,
      at,
      `${script} is no Python source`,
      "Name code.py, or its folder.",
    );
  }
  const runner = new Runner({ module: await interpreter(), script, wires });
  const shared: SharedState = {
    runner,
    name: basename(script),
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
    await play({
      ...exercisePlan([
        ...profile.controls.filter(({ isSpare }) => !isSpare),
        ...assembliesOf(profile, "encoder"),
      ], TRIAL_HOLD_MS),
      startupUs: TRIAL_US,
    });
  } catch (error) {
    runner.stop();
    throw error instanceof RigError
      ? new RigError(`The script cannot be run. ${error.message}.`)
      : error;
  }
  const { used } = shared;
  if (!config.midi && used.has("uart")) {
    if (used.has("usb")) {
      shared.assumptions.add(
        'The script uses both USB MIDI and a UART. USB was checked; for the other, give the rig "midi": "uart".',
      );
    } else shared.midi = "uart";
  }
  if (!shared.isAlwaysStuck) await runner.start();
  const isRaw = shared.midi === "uart";
  return {
    info: {
      kind: "circuitpython",
      description: `${shared.name} on a modelled CircuitPython board, with MIDI on ${
        isRaw ? "a UART" : "USB"
      }`,
      timing: "modelled",
      clockUncertaintyUs: 0,
      capabilities: SIMULATED_CAPABILITIES.filter((capability) =>
        isRaw || capability !== "raw-midi"
      ),
      ...unreachedAmong(profile, beyondTheRig),
      toGain: { "raw-midi": "USB MIDI carries only whole messages" },
      firmware: {
        path: script,
        sha256: createHash("sha256").update(source).digest("hex"),
        bytes: source.length,
      },
    },
    get assumptions() {
      return [...shared.assumptions];
    },
    powerOn,
    play,
    close: () => Promise.resolve(runner.stop()),
  };
}
