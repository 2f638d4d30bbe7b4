// Loopy Pro projects, built from the description of the format in docs/loopy-pro.md.

import { DatabaseSync } from "node:sqlite";
import { zipSync } from "fflate";
import { build, type PlistValue } from "plist";

type Plain = Record<string, PlistValue>;

/** A project before it is stored. Profiles are by their file's path. */
export interface Draft {
  objects: Record<number, [type: string, contents: Record<string, unknown> | string]>;
  profiles: Record<string, Plain & { Bindings: Plain[] }>;
}

export const PEDAL =
  "Control Profiles/Default.lpcontrolprofile/1a2b3c4d.MIDI.Pedal.controllerprofile";
export const INTERNAL = "Control Profile.lpcontrolprofile/Internal.Internal.controllerprofile";
const CLIPS = { 8: "Drums", 9: "Mic", 10: "Guitar", 30: "Keys" };
const COLORS = [[1, 0.4, 0, 1], [1, 0.8, 0, 1], [0.5, 1, 0, 1], [0, 0.5, 1, 1]];

export const tag = (type: string, value: unknown, more?: object): object => ({
  _type: type,
  _value: value,
  ...more,
});
export const act = (identifier: string, subject?: string, parameters: Plain = {}): Plain => ({
  Identifier: identifier,
  Parameters: parameters,
  Timing: "Sequential",
  ...(subject && { Subject: subject }),
});
export const bind = (trigger: string, ...actions: Plain[]): Plain => ({
  Trigger: trigger,
  Actions: actions,
});
export const triggerWidget = (id: number, what: string): Plain =>
  act("Trigger Widget", `#${id}`, { "Widget Action": what });

/** 21 objects. CC 20 to 23 toggle the four clips and clear them when held, and CC 7 moves the volume slider. */
export function fourClipProject(): Draft {
  const ids = Object.keys(CLIPS).map(Number);
  const objects: Draft["objects"] = {
    7: ["Scene", {
      rows: 2,
      columns: 4,
      tracks: ids.map((id) => tag("Track", id)),
      widgets: [
        tag("SliderWidget", 50),
        tag("SteppedDialWidget", 51),
        ...ids.map((_, i) => tag("TextWidget", 84 + i)),
      ],
    }],
    14: ["Project", {
      scenes: [tag("Scene", 7)],
      currentScene: tag("Scene", 7),
      groups: ids.map((_, i) => tag("Group", 2 + i)),
      clock: tag("Clock", 15),
      masterOutputChannel: tag("MasterOutputChannel", 16),
      sequence: tag("Sequence", 17),
      effects: [tag("Effect", 60)],
      storedUserDefaults: { playQuantization: -2, recordTracksIfEmpty: true },
      activeControlProfileNames: tag("Set", ["Default"]),
    }],
    15: ["Clock", { tempo: 0, beatsPerBar: 4, masterLength: 1 }],
    16: ["MasterOutputChannel", { gain: 1 }],
    17: ["Sequence", { enabled: false }],
    50: ["SliderWidget", { title: "Volume", value: 1, frame: tag("Rect", [0, 1, 2, 1]) }],
    51: ["SteppedDialWidget", {
      title: "Mode",
      count: 3,
      selectedIndex: 0,
      frame: tag("Rect", [2, 1, 1, 1]),
    }],
    60: ["Effect", { enabled: true, windowVisible: false }],
    61: ["HardwareAudioSource", { gain: 1 }],
  };
  Object.values(CLIPS).forEach((title, index) => {
    objects[ids[index]] = ["Track", {
      frame: tag("Rect", [index, 0, 1, 1]),
      loop: true,
      layers: [],
      volume: 1,
    }];
    objects[2 + index] = ["Group", {
      tracks: tag("Set", [tag("Track", ids[index])]),
      color: tag("Color", COLORS[index]),
      volume: 1,
    }];
    objects[84 + index] = ["TextWidget", {
      title,
      anchor: tag("Track", ids[index], { _weak: true }),
    }];
  });
  const clips = ids.flatMap((id, index) => {
    const message = `b0${(20 + index).toString(16)}`;
    return [
      bind(`${message}7f`, act("Track Play/Stop", `#${id}`, { Type: 0 })),
      bind(`h:${message}`, act("Clear Track", `#${id}`)),
    ];
  });
  return {
    objects,
    profiles: {
      [PEDAL]: {
        Type: "MIDI",
        Device: "1a2b3c4d",
        "Device Name": "Pedal",
        Bindings: [...clips, bind("b007", triggerWidget(50, "Value"))],
      },
      [INTERNAL]: {
        Type: "Internal",
        Device: "Internal",
        "Device Name": "Internal",
        Bindings: [bind("50:Value", act("Master Volume"))],
      },
    },
  };
}

/** That project after some months: a tempo, a quieter colour, a binding learnt twice, a deleted widget and a loop. */
export function exampleSong(): Draft {
  const song = fourClipProject();
  Object.assign(song.objects[15][1], { tempo: 100 });
  Object.assign(song.objects[3][1], { volume: 0.5 });
  song.profiles[PEDAL].Bindings.push(
    bind("b0157f", act("Track Play/Stop", "#9")),
    bind("b0187f", triggerWidget(99, "Press")),
  );
  song.profiles[INTERNAL].Bindings.push(
    bind("98:Press", act("Clear Track", "#8")),
    bind("51:Value", triggerWidget(50, "Value")),
  );
  song.profiles[INTERNAL].Bindings[0].Actions = [
    act("Master Volume"),
    triggerWidget(51, "Select Continuous"),
  ];
  return song;
}

/** Every third row is text and the others are blobs, as both occur. */
function databaseOf({ objects }: Draft): Uint8Array {
  const file = Deno.makeTempFileSync();
  const database = new DatabaseSync(file);
  database.exec(
    "PRAGMA synchronous = OFF; BEGIN; CREATE TABLE objects (id INTEGER PRIMARY KEY, type TEXT, contents BLOB); CREATE TABLE meta (name TEXT, value BLOB)",
  );
  const insert = database.prepare("INSERT INTO objects VALUES (?, ?, ?)");
  for (const [id, [type, contents]] of Object.entries(objects)) {
    const text = typeof contents === "string" ? contents : JSON.stringify(contents);
    insert.run(Number(id), type, Number(id) % 3 ? new TextEncoder().encode(text) : text);
  }
  database.exec("INSERT INTO meta SELECT 'sequence', max(id) FROM objects; COMMIT");
  database.close();
  const bytes = Deno.readFileSync(file);
  Deno.removeSync(file);
  return bytes;
}

export function filesOf(draft: Draft, folder = ""): Record<string, Uint8Array> {
  const plists = {
    "Info.plist": { Build: "725", Version: 0 },
    "Resources.plist": [],
    ...draft.profiles,
  };
  return Object.fromEntries([
    [`${folder}Project.sqlite`, databaseOf(draft)],
    ...Object.entries(plists).map((
      [name, value],
    ) => [folder + name, new TextEncoder().encode(build(value))]),
  ]);
}

export function zipped(draft: Draft): Uint8Array {
  return zipSync(filesOf(draft), { mtime: "2026-01-01" });
}
