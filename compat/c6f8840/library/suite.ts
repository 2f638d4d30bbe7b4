// The suite, with a check and a rig of one's own, as a program for c6f8840 uses it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import {
  type AddTest,
  atMost,
  type Button,
  type Capability,
  type Check,
  type CheckContext,
  type CheckDefinition,
  type CheckResult,
  CHECKS,
  defineCheck,
  type Device,
  type Finding,
  InputError,
  type Limit,
  loadProfile,
  midiMessages,
  openRig,
  type Plan,
  PlanBuilder,
  type Playing,
  type RegisterOptions,
  registerTests,
  type ReportFiles,
  type Rig,
  RigError,
  type RigInfo,
  type Run,
  runSuite,
  type Status,
  type SuiteOptions,
  type Trace,
  type Verdict,
  writeReports,
} from "../../../src/mod.ts";
import { assertResults } from "../../results.ts";
import { assertSubset } from "../../subset.ts";

const NEEDS: Capability[] = ["contacts", "midi"];
const MESSAGES: Limit = { default: 0, description: "Messages for a press", range: [0, 9] };

function* press(button: Button): Playing<Trace> {
  return yield new PlanBuilder().press(button.id).wait(50).build();
}

/** It fails on any sound button, unless a budget allows one message. */
const SILENT: CheckDefinition<{ messages: Limit }, "button"> = {
  id: "mine.silent",
  title: "A press sends nothing",
  needs: NEEDS,
  each: "button",
  triesSpares: true,
  budget: { messages: MESSAGES },
  appliesTo: (profile, rig) => profile.controls.length > 0 && rig.capabilities.includes("midi"),
  *run({ budget }, button): Playing<Finding> {
    const trace: Trace = yield* press(button);
    const sent = midiMessages(trace).filter(({ atUs }) => atUs > 0);
    const limit = budget.messages ?? 0;

    return {
      status: sent.length > limit ? "fail" : "pass",
      message: `${sent.length} sent`,
      mend: "Cut the wire.",
      measurements: { sent: sent.length },
      margin: atMost("messages", sent.length, limit),
      chart: { kind: "latency", limitMs: 10, series: [{ name: "press", samplesMs: [1] }] },
      evidence: { trace, markUs: 1000, fromUs: 0, toUs: 5000 },
      allowsForStalls: true,
    };
  },
  // deno-lint-ignore require-yield
  *byHand(): Playing<Finding> {
    return { status: "marginal", message: "asked a person" };
  },
};

function* drawNumbers({ profile, random, once }: CheckContext): Playing<Finding[]> {
  const drawn = {
    seed: random.seed(),
    between: Math.round(random.between(0, 1000)),
    integer: random.integer(0, 1000),
    pick: random.pick([1, 2, 3, 4, 5]),
    shuffled: Number(random.shuffled([1, 2, 3, 4]).join("")),
  };

  const survey = (ms: number) =>
    function* (): Playing<number> {
      const { endUs }: Trace = yield new PlanBuilder().wait(ms).build();
      return endUs;
    };
  const firstUs: number = yield* once("survey", survey(5));
  const againUs: number = yield* once("survey", survey(9));

  return [
    { status: "pass", message: profile.name, control: "drums", measurements: drawn },
    { status: "pass", message: "once", control: "volume", measurements: { firstUs, againUs } },
  ];
}

const OWN_CHECKS: Check[] = [
  defineCheck(SILENT),
  defineCheck({ id: "mine.draws", title: "It draws numbers", needs: [], run: drawNumbers }),
];

async function modelIn(folder: string): Promise<Device> {
  const profile = loadProfile(join(folder, "pedal.jsonc"));
  return { profile, rig: await openRig(profile, "model") };
}

/** A rig of one's own, which has the model play its plans. */
function ownRig(model: Rig, capabilities: readonly Capability[]): Rig {
  const info: RigInfo = {
    kind: "mine",
    description: "My rig",
    timing: "modelled",
    clockUncertaintyUs: 5,
    capabilities,
    staysOn: false,
    unreached: { volume: "it has no DAC" },
    toGain: { lights: "fit a sensor" },
    isAnalog: false,
    isIntrusive: false,
    sampleRate: 48_000,
    details: { Cable: "short" },
  };

  return {
    info,
    assumptions: ["The cable is in."],
    play: (plan: Plan, signal?: AbortSignal): Promise<Trace> => model.play(plan, signal),
    close: (): Promise<void> => model.close(),
  };
}

export async function runsBuiltInChecks(folder: string): Promise<void> {
  const seen: [CheckResult, { done: number; total: number }][] = [];
  const options: SuiteOptions = {
    only: ["boot.quiet", "input.latency"],
    seed: 7,
    onResult: (result, progress) => seen.push([result, progress]),
  };

  const run: Run = await runSuite(await modelIn(folder), options);

  const verdict: Verdict = run.verdict;
  assertSubset([run.version, verdict, run.seed], [1, "pass", 7]);
  assertSubset(run.devices, [{ name: "Pedal", rig: { kind: "model" }, baud: 31_250 }]);
  assertResults(run, {
    "boot.quiet": { device: "Pedal", status: "pass" },
    "input.latency drums": { measurements: { count: 20, lost: 0 }, margin: { of: "p99" } },
  });
  assertSubset(seen.at(-1), [{ check: "input.latency" }, { done: 2, total: 2 }]);

  const { simulatedMs, elapsedMs, startedAt, host } = run;
  assert.ok([simulatedMs, elapsedMs, Date.parse(startedAt)].every(Number.isFinite));
  assert.ok([host.linecheck, host.runtime, host.os, host.arch].every((text) => text.length > 0));
}

export async function runsChecksOfItsOwn(folder: string): Promise<void> {
  const strict = await modelIn(folder);
  const budgets = { "mine.silent": { messages: 1 } };
  const lenient: Device = { ...strict, profile: { ...strict.profile, name: "Lenient", budgets } };
  const checks: readonly Check[] = [...CHECKS, ...OWN_CHECKS];

  const run = await runSuite([strict, lenient], { checks, only: ["mine.silent"] });

  const statuses: Status[] = run.results.map(({ status }) => status);
  assert.deepEqual(statuses, ["fail", "pass"]);
  assertSubset(run.results[0], {
    check: "mine.silent",
    control: "drums",
    device: "Pedal",
    message: "1 sent",
    mend: "Cut the wire.",
    measurements: { sent: 1 },
    margin: { spare: -1 },
    chart: { kind: "latency" },
    evidence: { startUs: 0, markUs: 1000, endUs: 5000 },
  });
}

export async function drawsTheSameNumbersFromASeed(folder: string): Promise<void> {
  const options: SuiteOptions = { checks: OWN_CHECKS, only: ["mine.draws"], seed: 7 };

  assertResults(await runSuite(await modelIn(folder), options), {
    "mine.draws drums": {
      message: "Pedal",
      measurements: { seed: 1918286002, between: 1, integer: 990, pick: 4, shuffled: 4312 },
    },
    "mine.draws volume": { measurements: { firstUs: 5000, againUs: 5000 } },
  });
}

export async function runsOnARigOfItsOwn(folder: string): Promise<void> {
  const { profile, rig: model } = await modelIn(folder);
  const rig = ownRig(model, ["power", "contacts", "bounce", "wipers", "midi", "raw-midi"]);
  const only = ["button.mapping", "pot.range", "feedback.mapping"];

  const run = await runSuite({ profile, rig }, { only });

  assertResults(run, {
    "button.mapping drums": { status: "pass" },
    "pot.range volume": { status: "skip" },
    "feedback.mapping drums-led": { status: "skip" },
  });
  assertSubset(run.devices[0].rig, rig.info);
  assert.ok(run.devices[0].assumptions.includes("The cable is in."));
}

export async function runsByHand(folder: string): Promise<void> {
  const { profile, rig: model } = await modelIn(folder);
  const rig = ownRig(model, ["person", "midi"]);

  const run = await runSuite({ profile, rig }, { checks: [OWN_CHECKS[0]] });

  assertResults(run, { "mine.silent drums": { status: "marginal", message: "asked a person" } });
}

export async function blamesARigThatFails(folder: string): Promise<void> {
  const { profile, rig: model } = await modelIn(folder);
  const error: Error = new RigError("the cable is out");
  const rig: Rig = { ...ownRig(model, NEEDS), play: () => Promise.reject(error) };

  const run = await runSuite({ profile, rig }, { only: ["button.mapping"] });

  assert.deepEqual([error.name, run.verdict], ["RigError", "error"]);
  assert.match(run.results[0].message, /the cable is out/);
}

export async function stopsARun(folder: string): Promise<void> {
  const device = await modelIn(folder);

  const run = await runSuite(device, { only: ["button.mapping"], signal: AbortSignal.abort() });

  assert.equal(run.verdict, "error");
  await assert.rejects(async () => await runSuite(device, { seed: -1 }), InputError);
}

export async function registersTests(folder: string): Promise<void> {
  const device = await modelIn(folder);
  const tests = new Map<string, () => Promise<void>>();
  const it: AddTest = (name, body) => tests.set(name, body);
  const options: RegisterOptions = {
    checks: [...CHECKS, ...OWN_CHECKS],
    only: ["boot.quiet", "mine.silent"],
    seed: 7,
    signal: new AbortController().signal,
  };

  registerTests(it, device, options);

  assert.deepEqual([...tests.keys()], ["Pedal: boot.quiet", "Pedal: mine.silent drums"]);
  await tests.get("Pedal: boot.quiet")!();
  await assert.rejects(tests.get("Pedal: mine.silent drums")!, /1 sent/);
}

export async function registersTestsInAGroup(folder: string): Promise<void> {
  const device = await modelIn(folder);
  const names: string[] = [];
  const it: AddTest = (name) => names.push(name);
  const describe = (name: string, body: () => void): void => {
    names.push(name);
    body();
  };

  registerTests(it, device, { describe, only: ["boot.quiet"] });
  assert.deepEqual(names, ["Pedal", "boot.quiet"]);

  registerTests(it, device);
  assert.ok(names.includes("Pedal: pot.range volume"));
}

export async function writesReports(folder: string): Promise<void> {
  const run = await runSuite(await modelIn(folder), { checks: [OWN_CHECKS[0]] });

  const files: ReportFiles = await writeReports(run, join(folder, "mine"));

  const { html, json, junit, markdown, vcd } = files;
  assert.deepEqual([html, json, junit, markdown, ...vcd].map((file) => basename(file)), [
    "report.html",
    "result.json",
    "junit.xml",
    "summary.md",
    "trace-1-mine.silent-drums.vcd",
  ]);
  for (const file of [html, json, junit, markdown]) {
    assert.match(readFileSync(file, "utf8"), /1 sent/);
  }
}
