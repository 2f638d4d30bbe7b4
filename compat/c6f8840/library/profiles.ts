// Profiles, read from a file and written in code, as a program for c6f8840 uses them.

import assert from "node:assert/strict";
import { join } from "node:path";
import {
  type Address,
  type Button,
  type Control,
  InputError,
  type Led,
  loadProfile,
  midiMessages,
  openRig,
  type OpenRigOptions,
  PlanBuilder,
  type Pot,
  type Problem,
  type Profile,
  type Rig,
  type Trace,
} from "../../../src/mod.ts";
import { assertSubset } from "../../subset.ts";

const CC_20: Address = { kind: "cc", channel: 1, number: 20 };

const DRUMS: Button = {
  kind: "button",
  id: "drums",
  pin: "D2",
  active: "low",
  pull: "auto",
  mode: "momentary",
  sends: CC_20,
  off: 0,
  also: [],
};

const VOLUME: Pot = {
  kind: "pot",
  id: "volume",
  pin: "A0",
  invert: false,
  sends: { kind: "cc", channel: 1, number: 7 },
  range: [0, 127],
  also: [],
};

const DRUMS_LED: Led = {
  kind: "led",
  id: "drums-led",
  pin: "D8",
  active: "high",
  follows: CC_20,
  omni: false,
  on: 127,
  off: 0,
};

const CONTROLS: Control[] = [DRUMS, VOLUME, DRUMS_LED];

async function bytesOfAPress(rig: Rig): Promise<number[]> {
  const plan = new PlanBuilder().press("drums").wait(50).build();

  const trace: Trace = await rig.play({ ...plan, startupUs: 200_000 });
  await rig.close();

  return midiMessages(trace).filter(({ atUs }) => atUs > 0).flatMap(({ bytes }) => bytes);
}

export function loadsAProfile(folder: string): void {
  const profile: Profile = loadProfile(join(folder, "pedal.jsonc"));

  assertSubset(profile, { version: 1, name: "Pedal", controls: CONTROLS });
}

export async function opensAProfileWrittenInCode(): Promise<void> {
  const profile: Profile = {
    version: 1,
    name: "Mine",
    file: "",
    rigs: { quick: { kind: "model", debounceMs: 5, loopMs: 1 } },
    controls: CONTROLS,
    midi: { echo: false, realtime: [], startup: [] },
    budgets: {},
  };

  assert.deepEqual(await bytesOfAPress(await openRig(profile)), [0xb0, 20, 127]);
}

export async function opensEachKindOfRig(folder: string): Promise<void> {
  const pedal = loadProfile(join(folder, "pedal.jsonc"));
  const script = loadProfile(join(folder, "profiles/script.yaml"));
  const options: OpenRigOptions = { signal: new AbortController().signal };

  const rigs: Rig[] = [
    await openRig(pedal),
    await openRig(pedal, "model", options),
    await openRig(script, "ci"),
  ];

  assertSubset(rigs.map(({ info }) => info), [
    { kind: "avr", timing: "emulated", firmware: { path: join(folder, "firmware/pedal.hex") } },
    { kind: "model", timing: "modelled" },
    { kind: "circuitpython", timing: "modelled" },
  ]);
  for (const rig of rigs) assert.deepEqual(await bytesOfAPress(rig), [0xb0, 20, 127]);
  await assert.rejects(openRig(pedal, "no-such-rig"), InputError);
}

export function catchesBadInput(folder: string): void {
  const file = join(folder, "songs/defaults.json");

  assert.throws(() => loadProfile(file), (error: unknown) => {
    assert.ok(error instanceof InputError);
    const [first]: readonly Problem[] = error.problems;
    assertSubset([error.name, first.file, typeof first.line], ["InputError", file, "number"]);
    assert.ok(first.cause.length > 0 && first.mend.length > 0);
    return true;
  });
}

export function makesAnInputError(): void {
  const inText: Problem = { file: "a.yaml", line: 2, column: 3, cause: "no pin", mend: "Add one." };
  const inBytes: Problem = { offset: 14, cause: "cut short", mend: "Export it again." };

  const error: Error = new InputError(inText, inBytes);

  assertSubset(error, { problems: [inText, inBytes] });
  assert.match(error.message, /a\.yaml:2:3[^]*no pin[^]*Add one[^]*cut short/);
}
