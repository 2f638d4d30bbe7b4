import { notMeasured } from "../../result/finding.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { runTrials } from "../feedback/trials.ts";
import { surveyLight } from "../surveys/light.ts";

export const midiNoteOff: Check = defineCheck({
  id: "midi.note-off",
  title: "Either form of note-off puts a light out",
  needs: ["lights", "midi"],
  each: "led",
  *run(context, led) {
    const { kind, channel, number } = led.follows;
    if (kind !== "note") return notMeasured("it follows a controller, which has no note-off");
    if (led.off !== 0) return notMeasured("its off is a velocity, not a note-off");

    const light = yield* surveyLight(context, led);
    const off = (what: string, status: number, velocity: number, mend: string) => (
      { what, from: true, send: [[status | channel - 1, number, velocity]], to: false, mend }
    );
    const trials = [
      off("Note On with velocity 0", 0x90, 0, "Treat a Note On with velocity 0 as a Note Off."),
      ...[0, 64, 127].map((velocity) =>
        off(
          `Note Off with velocity ${velocity}`,
          0x80,
          velocity,
          "Treat status 8n as off, whatever its velocity.",
        )
      ),
    ];
    return yield* runTrials(light, trials, "goes out for Note Off and for Note On with velocity 0");
  },
});
