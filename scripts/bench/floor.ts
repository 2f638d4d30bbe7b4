// How finely real ports are measured.

import { execFileSync } from "node:child_process";
import { Random } from "../../src/maths/random.ts";
import { summarise } from "../../src/maths/statistics.ts";
import { openRig, PlanBuilder } from "../../src/mod.ts";
import { observed } from "../../src/trace/trace.ts";
import { profileOf } from "../../testing/files.ts";
import { linecheck, outcome, Running, startJack, startThru } from "../../testing/live.ts";
import { compiledPeer, type Figure, times } from "./figure.ts";

const TRIPS = 500;
const ROUNDS = 3;

async function overPty(): Promise<Figure[]> {
  const peer = compiledPeer("peer_pty");
  await using echo = new Running(peer, []);
  const [path] = await echo.says(/^\/dev\/\S+(?=\n)/);
  const [ours, theirs]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(Number(execFileSync(peer, [path, String(TRIPS)], { encoding: "utf8" })));
    ours.push(
      (await outcome(
        linecheck(["latency", "--serial", path, "--samples", String(TRIPS), "--json"]),
      )).measurements.p50,
    );
  }
  const [ourMs, theirMs] = [ours, theirs].map((medians) => summarise(medians).p50!);

  const rig = await openRig(
    profileOf({ rigs: { bench: { kind: "bench", serial: path } }, link: { format: "midi" } }),
  );
  const plan = new PlanBuilder();
  const random = new Random(1);
  for (let sent = 0; sent < TRIPS; sent++) plan.wait(random.between(1, 4)).send([0xf8]);
  const built = plan.wait(10).build();
  const trace = await rig.play(built).finally(() => rig.close());
  const lateMs = summarise(
    observed(trace, "midi-in").map(({ atUs }, index) =>
      Math.abs(atUs - built.stimuli[index].atUs) / 1000
    ),
  ).p50!;
  return [
    {
      what: "Round trip on a pseudo-terminal, median",
      ours: `${ourMs} ms`,
      peer: `a C client: ${theirMs} ms`,
      target: `1.5× that; it is ${times(ourMs / theirMs)}`,
      isMet: ourMs <= 1.5 * theirMs,
    },
    {
      what: "A stimulus against its plan, median",
      ours: `${lateMs} ms`,
      peer: "",
      target: "0.1 ms",
      isMet: lateMs <= 0.1,
    },
  ];
}

async function overJack(): Promise<Figure> {
  await using jack = await startJack("bench");
  await using _thru = await startThru(jack.env, "thru");
  const peer = new Running("jack_midi_latency_test", ["-s", "300", "thru:in", "thru:out"], jack);
  const theirMs = Number((await peer.says(/Average latency: ([\d.]+) ms/))[1]);
  await peer.ended;
  const { mean } =
    (await outcome(linecheck(["latency", "--midi", "thru", "--samples", "300", "--json"], jack)))
      .measurements;
  return {
    what: "Round trip over JACK, mean",
    ours: `${mean} ms`,
    peer: `jack_midi_latency_test: ${theirMs} ms`,
    target: "within 0.2 ms",
    isMet: Math.abs(mean - theirMs) <= 0.2,
  };
}

export async function floor(): Promise<Figure[]> {
  return [...await overPty(), await overJack()];
}
