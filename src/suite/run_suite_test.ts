import assert from "node:assert/strict";
import { pedalProfile } from "../../firmware/catalogue.ts";
import { examine, named } from "../../testing/devices.ts";
import { assertRefused, profileOf } from "../../testing/files.ts";
import {
  atMost,
  CHECKS,
  defineCheck,
  midiMessages,
  openRig,
  PlanBuilder,
  RigError,
  runSuite,
} from "../mod.ts";

const model = (more) =>
  profileOf({
    name: "m",
    rigs: { m: { kind: "model" } },
    controls: { a: { kind: "button", sends: { cc: 1 } }, p: { kind: "pot", sends: { cc: 7 } } },
    ...more,
  });

const terse = defineCheck({
  id: "mine.terse",
  title: "A tap sends few bytes",
  needs: ["contacts", "midi"],
  each: "button",
  budget: { bytes: { default: 6, description: "Most bytes", range: [0, 99] } },
  *run({ budget }, { id }) {
    const trace = yield new PlanBuilder().press(id).wait(50).release(id).wait(50).build();
    const bytes = midiMessages(trace).flatMap((message) => message.bytes).length;
    const margin = atMost("bytes", bytes, budget.bytes);
    return { status: margin.spare < 0 ? "fail" : "pass", message: `${bytes} bytes`, margin };
  },
});

Deno.test("a user's own check runs beside the others, under the profile's budget", async () => {
  const options = { checks: [...CHECKS, terse], only: ["mine", "boot.quiet"] };
  assert.deepEqual(named(await examine(model(), options), "pass"), ["boot.quiet", "mine.terse a"]);
  const strict = model({ budgets: { "mine.terse": { bytes: 5 } } });
  assert.deepEqual(named(await examine(strict, options), "fail"), ["mine.terse a"]);
  assert.match(
    (await examine(strict, { only: ["boot"] })).devices[0].assumptions.at(-1),
    /"mine.terse" was not applied/,
  );
});

Deno.test("a budget changes a verdict, and one that would not apply is refused", async () => {
  const within = (budgets) => examine(model({ budgets }), { only: ["input"] });
  assert.deepEqual(named(await within({ "input.latency": { p99: 0.5 } }), "fail"), [
    "input.latency a",
  ]);
  const marginal = await within({ "input.latency": { jitter: 0.01 } });
  assert.deepEqual([marginal.verdict, named(marginal, "marginal")], ["pass", ["input.latency a"]]);
  await assertRefused(
    () => within({ "input.latancy": { p99: 1 } }),
    23,
    /Did you mean "input.latency"/,
  );
  await assertRefused(() => within({ "input.latency": { p98: 1 } }), 24, /no limit "p98"/);
  await assertRefused(() => within({ "input.latency": { samples: 0 } }), 24, /from 10 to/);
  await assertRefused(() => examine(model(), { only: ["pots"] }), undefined, /Did you mean "pot"/);
});

Deno.test("what a rig cannot do is skipped with the reason, and is no pass", async () => {
  const profile = model();
  const full = await openRig(profile);
  const rig = { ...full, info: { ...full.info, capabilities: ["midi", "contacts"] } };
  const run = await runSuite({ profile, rig }, {
    only: ["button.debounce", "pot.range", "feedback.echo"],
  });
  assert.equal(run.verdict, "skip");
  assert.deepEqual(run.results.map(({ message }) => message.replace("not measured: the ", "")), [
    "model rig has no bounce",
    "model rig has no wipers",
    "profile has no led",
  ]);
});

Deno.test("a rig or a check that breaks is an error, never the device's failure", async () => {
  const profile = model();
  const rig = { ...await openRig(profile), play: () => Promise.reject(new RigError("unplugged")) };
  const run = await runSuite({ profile, rig }, { only: ["boot", "pot.range"] });
  assert.deepEqual([run.verdict, ...run.results.map(({ message }) => message)], [
    "error",
    "the rig failed: unplugged",
    "the rig failed: unplugged",
  ]);
  const empty = { ...terse, run: function* () {} };
  assert.match(
    (await examine(profile, { checks: [empty] })).results[0].message,
    /the check broke: it returned no finding/,
  );
});

Deno.test("each of several devices is named in its results", async () => {
  const devices = await Promise.all(
    [model(), model()].map(async (profile) => ({ profile, rig: await openRig(profile) })),
  );
  const run = await runSuite(devices, { only: ["idle"] });
  assert.deepEqual(run.results.map(({ device }) => device), ["m", "m (2)"]);
});

Deno.test("a check is chosen by its id in any letter case, its own capitals included", async () => {
  const mine = { ...CHECKS.find(({ id }) => id === "idle.quiet"), id: "Mine.Quiet" };
  const profile = pedalProfile("sound");
  for (const name of ["Mine.Quiet", "mine.quiet", "MINE"]) {
    const { results } = await runSuite({ profile, rig: await openRig(profile, "model") }, {
      checks: [mine],
      only: [name],
    });
    assert.equal(results[0].check, "Mine.Quiet");
  }
});

Deno.test("a run that is stopped keeps what it has, and cannot pass", async () => {
  const [profile, stop] = [pedalProfile("sound"), new AbortController()];
  const options = { only: ["button.mapping"], signal: stop.signal, onResult: () => stop.abort() };
  const run = await runSuite({ profile, rig: await openRig(profile) }, options);
  assert.deepEqual([run.verdict, ...run.results.map(({ status }) => status)], [
    "error",
    "pass",
    "error",
    "skip",
  ]);
});
