import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { buildBinary } from "plist";
import { inBrowser } from "../../testing/browser.ts";
import { examine, named } from "../../testing/devices.ts";
import { assertRefused, commandIn, profileOf, tempFile, tempFolder } from "../../testing/files.ts";
import { testWith } from "../../testing/needs.ts";
import {
  act,
  bind,
  exampleSong,
  fourClipProject,
  INTERNAL,
  PEDAL,
  tag,
  triggerWidget,
  zipped,
} from "../../testing/projects.ts";
import { driftOf } from "../looper/drift.ts";
import { inspectProject } from "../looper/inspect/inspection.ts";
import { readLoopyProject } from "../looper/lpproj/project.ts";
import { asHeard } from "../profile/as_heard.ts";

/** The four-clip project, after some changes. */
function fileOf(change = () => {}, draft = fourClipProject()) {
  change(draft, (id) => draft.objects[id][1]);
  return tempFile("song.lpproj", zipped(draft));
}
const projectOf = (...how) => readLoopyProject(fileOf(...how));
const problems = (...args) =>
  inspectProject(...args).problems.map(({ kind, bindings, control }) =>
    `${kind} ${control ?? bindings.toSorted((a, b) => a - b)}`.trim()
  );
const button = (cc, more) => ({ kind: "button", sends: { cc }, ...more });

Deno.test("a sound project has no problem, and each object knows what works it and what names it", () => {
  const { objects, problems } = inspectProject(projectOf());
  const { triggers, targetOf, usedBy } = objects.find(({ id }) => id === 8);
  assert.deepEqual([problems, triggers, targetOf, usedBy], [[], [], [1, 2], [
    { id: 2, key: "tracks" },
    { id: 7, key: "tracks" },
    { id: 84, key: "anchor" },
  ]]);
});

Deno.test("loops, duplicates and missing things are found, and their sound neighbours are not", () => {
  assert.deepEqual(problems(projectOf(undefined, exampleSong())), [
    "loop 12,14",
    "duplicate 3,10",
    "missing-target 11",
    "missing-trigger 13",
  ]);
  const withInternal = (...bindings) =>
    problems(projectOf(({ profiles }) => profiles[INTERNAL].Bindings = bindings));
  const [play, stop] = [1, 2].map((Type) => (id) => act("Track Play/Stop", `#${id}`, { Type }));
  assert.deepEqual(
    withInternal(
      bind("51:Double-Tap", triggerWidget(51, "Select#0")),
      bind("51:Select#1", triggerWidget(51, "Select#2")),
    ),
    [],
  );
  assert.deepEqual(withInternal(bind("8:Play", stop(9)), bind("9:Play", stop(8))), []);
  assert.deepEqual(
    withInternal(
      bind("8:Play", play(9)),
      bind("9:Play", play(10)),
      bind("10:Play", play(8)),
      bind("30:Play", play(8)),
    ),
    ["loop 10,11,12"],
  );
  assert.deepEqual(
    withInternal(bind("50:Press", triggerWidget(50, "Press")), bind("8:Stop", play(9), play(9))),
    ["loop 10", "duplicate 11"],
  );

  const twoProfiles = (...active) =>
    problems(projectOf(({ profiles }, object) => {
      profiles[PEDAL.replace("Default", "Live")] = {
        ...profiles[PEDAL],
        Bindings: [bind("B0147F", act("Clear Track", "#9"))],
      };
      object(14).activeControlProfileNames = tag("Set", active);
    }));
  assert.deepEqual([twoProfiles("Live"), twoProfiles("Live", "Default", "Global")], [[], [
    "duplicate 1,10",
    "missing-profile",
  ]]);
  assert.deepEqual(
    problems(projectOf(({ objects }) => {
      delete objects[60];
      objects[61][1] = "{broken";
      objects[84][1].anchor._value = 999;
    })),
    ["missing-reference", "damaged-object"],
  );
});

Deno.test("a profile shows the controls that nothing is bound to, and the bindings that none sends", () => {
  const project = projectOf(({ profiles }) =>
    profiles[PEDAL.replace("1a2b", "0000")] = {
      Type: "MIDI",
      Device: "0",
      "Device Name": "Keyboard",
      Bindings: [bind("b063", act("Master Volume"))],
    }
  );
  const profile = profileOf({
    controls: {
      a: button(20),
      b: button(21, { mode: "latched" }),
      c: { kind: "button", sends: { cc: 22, channel: 2 } },
      d: button(23),
      fader: { kind: "pot", sends: { cc14: 7 } },
      lamp: { kind: "led", follows: { note: 60 } },
    },
  });
  assert.deepEqual(problems(project, { controller: asHeard(profile) }), [
    "unbound-control c",
    "unbound-control lamp",
    "unsent-binding 5",
    "unsent-binding 6",
    "unsent-binding 7",
  ]);
  const { device, problems: [first, , hold] } = inspectProject(project, {
    controller: asHeard(profile),
  });
  assert.deepEqual([
    device,
    first.message.endsWith("it is on channel 1"),
    hold.message.endsWith("b is a latched button"),
  ], ["Pedal", true, true]);
});

Deno.test("filters narrow the lists, and one that names nothing is refused", async () => {
  const project = projectOf(undefined, exampleSong());
  const numbers = (filters) =>
    inspectProject(project, filters).bindings.map(({ number }) => number).join();
  assert.deepEqual(
    [
      { object: "drums" },
      { object: "#50", trigger: "internal" },
      { trigger: "Hold" },
      { group: "Colour 2" },
      { action: "clear", page: "7", device: "ped" },
      { trigger: "b015" },
    ].map(numbers),
    ["1,2,13", "12,14", "2,4,6,8", "3,4,10", "2,4,6,8", "3,10"],
  );
  assert.deepEqual(problems(project, { object: "Mic" }), ["duplicate 3,10"]);
  await assertRefused(
    () => inspectProject(project, { object: "Drumz" }),
    undefined,
    /no object "Drumz"\n.*Did you mean "Drums"/,
  );
  await assertRefused(
    () => inspectProject(project, { fire: ["b0607f"] }),
    undefined,
    /no binding "b0607f"/,
  );
});

Deno.test("a trigger is fired on the model: on the bar, deferred or not, and round a loop once", () => {
  const fired = (fire, more) =>
    inspectProject(projectOf(undefined, exampleSong()), { fire, ...more }).fired.flatMap((
      { log },
    ) => log)
      .filter(([, kind]) => /clip|value|guard/.test(kind)).map((line) => line.join(" "));
  // A bar at 100 BPM is 2400 ms, and the first trigger comes at 1100.
  assert.deepEqual(fired(["1"], { clips: "stopped" }), [
    "1100 clip Drums queued",
    "2400 clip Drums playing",
  ]);
  assert.deepEqual(fired(["h:b014"], { clips: "playing" }), [
    "1100 clip Drums queued",
    "1600 clip Drums empty",
  ]);
  assert.deepEqual(fired(["h:b014"], { clips: "playing", defer: true }), ["1600 clip Drums empty"]);
  assert.deepEqual(fired(["b0157f"]), ["1100 clip Mic queued", "1100 clip Mic cancelled"]);
  assert.deepEqual(fired(["b007=51"]), [
    "1100 value Volume 0.402",
    "1100 value Mode 1",
    "1100 value Volume 0.5",
    "1100 guard Volume Value",
  ]);
});

Deno.test("a profile takes its looper from a project, and is checked against it", async () => {
  const check = (mode) =>
    examine(
      profileOf({
        rigs: { m: { kind: "model", loopMs: 1 } },
        controls: { foot: button(20, { mode }), lamp: { kind: "led", follows: { cc: 20 } } },
        looper: { project: fileOf(), clips: { "#8": { state: "playing" } } },
      }),
      { only: ["looper"] },
    );
  const sound = await check("momentary");
  assert.deepEqual(named(sound, "pass"), ["looper.gestures foot", "looper.sync lamp"]);
  assert.match(sound.devices[0].assumptions.join(), /Defer Other Actions/);
  assert.match((await check("latched")).results[0].message, /toggle Drums, clear Drums/);
});

Deno.test("drift is blind to renamed profiles, the order of bindings, new device ids and a song's own parts", () => {
  const master = projectOf();
  const song = projectOf(({ profiles, objects }, object) => {
    profiles[PEDAL.replace("Default", "Tour").replace("1a2b", "ffff")] = {
      ...profiles[PEDAL],
      Device: "ffff3c4d",
      Bindings: profiles[PEDAL].Bindings.toReversed(),
    };
    profiles[PEDAL].Bindings[0].Actions[0].Parameters["Record Configuration"] = {};
    delete profiles[PEDAL];
    object(14).activeControlProfileNames = tag("Set", ["Tour"]);
    objects[200] = ["Layer", { resourceId: "take" }];
    Object.assign(object(8), {
      layers: [tag("Layer", 200)],
      duration: 4,
      playing: true,
      sends: [],
    });
    object(15).tempo = 97;
    object(60).windowVisible = true;
    object(2).color._value[1] = Math.fround(0.4);
  });
  const { differs, notes } = driftOf(master, song);
  assert.deepEqual([differs, notes], [false, [
    'Its active profiles are "Tour", and the master\'s "Default".',
  ]]);
});

Deno.test("drift finds each change once, by device and trigger, and within a plug-in's settings", () => {
  const settings = (object, Mix) =>
    object(60).state = tag("Data", Buffer.from(buildBinary({ Mix })).toString("base64"));
  const song = projectOf(({ profiles: { [PEDAL]: pedal }, objects }, object) => {
    pedal["Device Name"] = "Renamed";
    pedal.Bindings[0].Actions[0].Subject = "#9";
    pedal.Bindings.splice(3, 1, bind("d:b015", act("Clear Track", "#9")));
    object(7).widgets.splice(1, 1);
    delete objects[51];
    object(3).volume = 0.5;
    settings(object, 40);
  });
  const { differences, counts } = driftOf(projectOf((_, object) => settings(object, 25)), song);
  assert.deepEqual(differences.map(({ op, path }) => `${op} ${path}`), [
    "replace /bindings/Pedal: b0147f",
    "remove /bindings/Pedal: h:b015",
    "add /bindings/Pedal: d:b015",
    "remove /pages/Scene#7/widgets/SteppedDialWidget#51",
    "remove /widgets/SteppedDialWidget#51",
    "replace /mixer/Group#3/volume",
    "replace /effects/Effect#60/state/Mix",
  ]);
  assert.deepEqual([counts.bindings, differences[6].base, differences[6].project], [3, 25, 40]);
});

testWith(
  "chromium",
  "the commands give their exit codes and pages, and write into no project (slow)",
  async () => {
    const folder = tempFolder();
    const lc = commandIn(folder);
    const song = exampleSong();
    song.objects[84][1].title = "<img src=x onerror=alert(1)>\x1b[31m";
    Deno.mkdirSync(join(folder, "songs"));
    for (
      const [name, bytes] of [["master", zipped(fourClipProject())], [
        "same",
        zipped(fourClipProject()),
      ], ["song", zipped(song)]]
    ) {
      Deno.writeFileSync(join(folder, `songs/${name}.lpproj`), bytes);
    }
    const { code, json, stderr } = await lc(
      "inspect songs/song.lpproj --json --out out --check --fire 1",
    );
    assert.deepEqual([
      code,
      json.objects.length,
      json.bindings.map(({ source }) => source[0]).join(""),
      stderr.includes("\x1b"),
    ], [1, 21, "mmmmmmmmmmmiii", false]);
    assert.match(
      (await lc("inspect songs/song.lpproj --html songs/song.lpproj")).stderr,
      /this would write to songs\/song.lpproj/,
    );
    await inBrowser(join(folder, "out/report.html"), async (page) => {
      assert.deepEqual([
        await page.locator("img").count(),
        await page.locator(".graphs svg").count(),
        await page.locator(".arrow.faulty").count(),
      ], [0, 6, 5]);
      await page.fill("input", "guitar hold");
      assert.deepEqual(await page.locator("article[id]:visible h3").allInnerTexts(), [
        "Guitar #10 clip",
      ]);
    });

    const drift = await lc("template drift songs/master.lpproj songs --json --html drift.html");
    assert.deepEqual([drift.code, drift.json.projects.map(({ differs }) => differs)], [0, [
      false,
      true,
    ]]);
    assert.match(
      drift.stderr,
      /songs\/song.lpproj +differs +5 +- +- +1 +1 +- +-\n\n1 of 2 songs differs/,
    );
    await inBrowser(
      join(folder, "drift.html"),
      async (page) => assert.equal(await page.locator(".change").count(), 7),
    );
    Deno.writeTextFileSync(join(folder, "songs/cut.lpproj"), "PK");
    const mixed = await lc("template drift songs/master.lpproj songs --json --check");
    assert.deepEqual([mixed.code, mixed.json.projects.map(({ differs }) => differs)], [2, [
      undefined,
      false,
      true,
    ]]);
  },
);
