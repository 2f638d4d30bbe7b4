// A folder with one of each kind of file that a user has.

import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { templateLink } from "../src/mod.ts";
import { ROOT, tempFolder } from "./files.ts";
import { midiFile } from "./midi_files.ts";

const SONG = { mixer: { gain: 1 }, widgets: [{ id: "a", type: "button", label: "A" }] };

export const LOG = `00:00:01.000 channel 1 control-change 20 127
00:00:01.200 channel 1 control-change 20 0
`;

/** A new folder of a user's files. The songs are linked to a master that has changed since. */
export function userFolder(): string {
  const folder = tempFolder();
  const put = (name: string, content: string | object): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === "string" ? content : JSON.stringify(content, null, 2),
    );
  };
  const copy = (name: string, from: string): void =>
    copyFileSync(join(ROOT, from), join(folder, name));

  copy("pedal.hex", "firmware/pedal/images/sound.hex");
  copy("master.lpproj", "fixtures/projects/master.lpproj");
  copy("song.lpproj", "fixtures/projects/song.lpproj");
  copy("debounce.json", "fixtures/golden/debounce.json");
  put("log.txt", LOG);
  put("steps.yaml", "golden: steps.golden.json\nsteps:\n  - tap: drums\n  - wait: 60\n");

  for (const name of ["pedal", "other"]) {
    put(`${name}.json`, {
      rigs: { ci: { kind: "avr", firmware: "pedal.hex" } },
      controls: { drums: { kind: "button", pin: "D2", sends: { cc: 20 } } },
    });
  }

  for (const [name, late] of [["take.mid", 7], ["raw.mid", 19]] as const) {
    const notes = Array.from(
      { length: 32 },
      (_, step) => ({ tick: 120 * step + late * (step % 3), note: 36 }),
    );
    writeFileSync(join(folder, name), midiFile([notes]));
  }

  put("base.json", SONG);
  put("master.json", SONG);
  put("songs/a.json", { ...SONG, name: "A" });
  put("songs/b.json", { ...SONG, name: "B" });
  templateLink(
    join(folder, "master.json"),
    ["a", "b"].map((name) => join(folder, "songs", `${name}.json`)),
  );
  put("master.json", { ...SONG, mixer: { gain: 2 } });
  return folder;
}
