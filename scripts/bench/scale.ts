// How the command's cost grows with controls, samples and the length of a capture.

import { statSync } from "node:fs";
import { join } from "node:path";
import { decode, decodeMultiple } from "cbor-x";
import { firmwarePath } from "../../firmware/catalogue.ts";
import { CaptureWriter, midiRecord } from "../../src/capture/formats/capture_file.ts";
import { execute, tempFile, tempFolder } from "../../testing/files.ts";
import { LINECHECK } from "../../testing/live.ts";
import { bestMs, type Figure, inSeconds, timed, times } from "./figure.ts";

const MOST_GROWTH = 15;
const MESSAGE_US = 960;

/** Eight pots that sweep, and now and then a note. */
function playedMessage(index: number): number[] {
  const phase = index % 200;
  if (phase === 0) return [0x90, 36, 100];
  if (phase === 100) return [0x90, 36, 0];

  const turn = index >> 3 & 255;
  return [0xb0, 20 + index % 8, turn < 128 ? turn : 255 - turn];
}

/** A full DIN line of such playing, with clock at 120 BPM. */
function captureOf(seconds: number): string {
  const writer = new CaptureWriter(tempFile("night.cbor", ""), [{ name: "Pedal" }], new Date(0));
  let atUs = 0;
  let played = 0;
  let clocks = 0;

  while (atUs < 1e6 * seconds) {
    const arrivals = Array.from({ length: 200 }, () => {
      const isClock = atUs >= clocks * 1e6 / 48;
      const bytes = isClock ? [0xf8] : playedMessage(played);
      if (isClock) clocks++;
      else played++;

      atUs += MESSAGE_US / 3 * bytes.length;
      return { atUs, port: 0, bytes };
    });
    writer.write(midiRecord(arrivals));
  }
  writer.close();
  return writer.file;
}

async function captures(): Promise<Figure> {
  const [tenth, whole] = [1080, 10_800].map(captureOf);
  const small = await timed(["analyze", tenth]);
  const { ms, stderr, run } = await timed(["analyze", whole], ["/usr/bin/time", "-f", "%M kB"]);
  const megabytes = Number(/(\d+) kB\s*$/.exec(stderr)![1]) / 1000;
  const bytes = Deno.readFileSync(whole);
  const peerMs = bestMs(() => {
    for (const { value } of decodeMultiple(bytes) as unknown as { value: Uint8Array }[]) {
      decode(value);
    }
  }, 1);
  return {
    what: `analyze, 3 h at line rate (${Math.round(statSync(whole).size / 1e6)} MB)`,
    ours: `${inSeconds(ms)}, ${Math.round(megabytes)} MB; ${times(ms / small.ms)} a tenth; ${
      Math.round(JSON.stringify(run).length / 1000)
    } kB of results`,
    peer: `cbor-x decoding it: ${inSeconds(peerMs)}`,
    target: "10 s and 300 MB",
    isMet: ms < 10_000 && megabytes < 300 && run.verdict === "pass",
  };
}

async function growth(
  what: string,
  size: number,
  profileOf: (size: number) => object,
  ...flags: string[]
): Promise<Figure> {
  const ms = [];
  for (const each of [size / 10, size]) {
    ms.push(
      (await timed([
        "check",
        tempFile("p.json", JSON.stringify(profileOf(each))),
        "--jobs",
        "1",
        ...flags,
      ])).ms,
    );
  }
  return {
    what: `check, ${size} ${what}`,
    ours: `${inSeconds(ms[1])}; ${times(ms[1] / ms[0])} a tenth`,
    peer: `a tenth: ${inSeconds(ms[0])}`,
    target: `${MOST_GROWTH}× a tenth`,
    isMet: ms[1] / ms[0] <= MOST_GROWTH,
  };
}

async function help(): Promise<Figure> {
  const empty = join(tempFolder(), "empty.ts");
  Deno.writeTextFileSync(empty, "");
  const ms = [];
  for (const args of [[...LINECHECK.slice(1), "--help"], ["run", empty]]) {
    const all = [];
    for (let run = 0; run < 5; run++) {
      const started = performance.now();
      await execute(Deno.execPath(), args);
      all.push(performance.now() - started);
    }
    ms.push(Math.min(...all));
  }
  return { what: "--help", ours: inSeconds(ms[0]), peer: `an empty script: ${inSeconds(ms[1])}` };
}

export async function scale(): Promise<Figure[]> {
  const pedal = firmwarePath("pedal/pedal.jsonc");
  return [
    await captures(),
    await growth(
      "buttons on the model",
      100,
      (count) => ({
        controls: { key: { kind: "button", count, sample: "all", sends: { note: 0 } } },
      }),
      "--rig",
      "model",
      "--only",
      "button.mapping,button.debounce,input",
    ),
    await growth(
      "presses of each button",
      4000,
      (samples) => ({ extends: pedal, budgets: { "input.latency": { samples } } }),
      "--only",
      "input",
    ),
    await help(),
  ];
}
