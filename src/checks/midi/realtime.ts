import { REALTIME } from "../../wire/midi.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { bothWays, runTrials, type Trial } from "../feedback/trials.ts";
import { spareNumber, surveyLight } from "../surveys/light.ts";

const MEND =
  "Bytes from F8 up may come anywhere: deal with them first, and leave the parser as it was.";

export const midiRealtime: Check = defineCheck({
  id: "midi.realtime",
  title: "Lights are the same with clock bytes at every offset",
  needs: ["lights", "raw-midi"],
  each: "led",
  *run(context, led) {
    const light = yield* surveyLight(context, led);
    const trial = (what: string, lit: boolean, bytes: number[]): Trial => (
      { what, from: !lit, send: [bytes], to: lit, mend: MEND }
    );
    const within = (name: keyof typeof REALTIME): Trial[] =>
      bothWays((lit) =>
        [0, 1, 2, 3].map((offset) =>
          trial(
            `${name.replace("-", " ")} at offset ${offset}`,
            lit,
            light.bytes(lit).toSpliced(offset, 0, REALTIME[name]),
          )
        )
      );
    const running = (between: number[]): Trial[] =>
      bothWays((lit) => {
        const [status, ...data] = light.bytes(lit);
        const bytes = [status, spareNumber(context.profile), data[1], ...between, ...data];
        return [trial("clock within running status", lit, bytes)];
      });

    // Only a device that knows running status can be asked to keep it across a clock byte.
    const knowsRunning = (yield* runTrials(light, running([]), "")).status === "pass";
    const trials = [
      ...within("clock"),
      ...bothWays((
        lit,
      ) => [
        trial(
          "clock after every byte",
          lit,
          light.bytes(lit).flatMap((byte) => [byte, REALTIME.clock]),
        ),
      ]),
      ...knowsRunning ? running([REALTIME.clock]) : [],
      ...within("start"),
      ...within("stop"),
      // Last, because a receiver that has heard it may clear its lights when it stops coming.
      ...within("active-sensing"),
    ];
    return yield* runTrials(
      light,
      trials,
      `right in all ${trials.length} trials with real-time bytes`,
    );
  },
});
