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

async function roundTrip(peer: string, path: string): Promise<Figure> {
  const ours: number[] = [];
  const theirs: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(Number(execFileSync(peer, [path, String(TRIPS)], { encoding: "utf8" })));
    const command = linecheck(["latency", "--serial", path, "--samples", String(TRIPS), "--json"]);
    ours.push((await outcome(command)).measurements.p50);
  }

  const ourMs = summarise(ours).p50!;
  const theirMs = summarise(theirs).p50!;
  return {
    what: "Round trip on a pseudo-terminal, median",
    ours: `${ourMs} ms`,
    peer: `a C client: ${theirMs} ms`,
    target: `1.5× that; it is ${times(ourMs / theirMs)}`,
    isMet: ourMs <= 1.5 * theirMs,
  };
}

async function stimulusTiming(path: string): Promise<Figure> {
  const builder = new PlanBuilder();
  const random = new Random(1);
  for (let sent = 0; sent < TRIPS; sent++) builder.wait(random.between(1, 4)).send([0xf8]);
  const plan = builder.wait(10).build();

  const rig = await openRig(
    profileOf({ rigs: { bench: { kind: "bench", serial: path } }, link: { format: "midi" } }),
  );
  const trace = await rig.play(plan).finally(() => rig.close());

  const errorsMs = observed(trace, "midi-in")
    .map(({ atUs }, index) => Math.abs(atUs - plan.stimuli[index].atUs) / 1000);
  const medianMs = summarise(errorsMs).p50!;
  return {
    what: "A stimulus against its plan, median",
    ours: `${medianMs} ms`,
    peer: "",
    target: "0.1 ms",
    isMet: medianMs <= 0.1,
  };
}

async function overPty(): Promise<Figure[]> {
  const peer = compiledPeer("peer_pty");
  await using echo = new Running(peer, []);
  const [path] = await echo.says(/^\/dev\/\S+(?=\n)/);
  return [await roundTrip(peer, path), await stimulusTiming(path)];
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
