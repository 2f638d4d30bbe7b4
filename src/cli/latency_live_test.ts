import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { assertWithin } from "../../testing/devices.ts";
import { contentsOf, execute, ROOT, tempFolder } from "../../testing/files.ts";
import {
  linecheck,
  outcome,
  pause,
  Running,
  sideBySide,
  startJack,
  startThru,
} from "../../testing/live.ts";
import { testWith } from "../../testing/needs.ts";

async function startEcho(...flags) {
  const echo = new Running("python3", [join(ROOT, "testing/echo.py"), ...flags]);
  const [path] = await echo.says(/^\/dev\/\S+(?=\n)/);
  return Object.assign(echo, { path, harmed: (how) => echo.stdout.split(`${how}\n`).length - 1 });
}

const latency = (args, options) =>
  linecheck(["latency", "--json", "--timeout", "400", ...args.map(String)], options);

testWith(
  "python3",
  "through a pseudo-terminal, a known delay is found within 0.3 ms, and the exact count lost",
  async () => {
    // The echo has to wake too, so on a busy host a run may honestly read long. It can never read short.
    for (let tried = 1;; tried++) {
      await using echo = await startEcho("--delay", "7", "--drop", "9");
      const { code, check, measurements: found } = await outcome(
        latency(["--serial", echo.path, "--samples", 120]),
      );
      assert.deepEqual([code, check, found.lost, found.count], [
        1,
        "link.roundtrip",
        echo.harmed("drop"),
        120 - 13,
      ]);
      assert.ok(found.hostNoiseMax >= found.hostNoiseP50);
      assertWithin(found.min, 7, 7.3);
      if (found.p50 > 7.3 && tried < 4) continue;
      return assertWithin(found.p50, 7, 7.3);
    }
  },
);

testWith(
  "python3",
  "its reports keep those that were in their folder, and refuse a user's own (slow)",
  async () => {
    await using echo = await startEcho();
    const out = tempFolder();
    const run = () => latency(["--serial", echo.path, "--samples", 10, "--out", out]).ended;

    await run();
    const first = contentsOf(out)["result.json"];
    await run();
    assert.notEqual(contentsOf(out)["result.json"], first);
    assert.ok(Object.values(contentsOf(out)).includes(first));

    writeFileSync(join(out, "summary.md"), "My notes");
    assert.equal(await run(), 2);
    assert.equal(contentsOf(out)["summary.md"], "My notes");
  },
);

sideBySide("python3", {
  async "a board that is deaf at first, prints text and splits its bytes passes, at 31,250 baud"() {
    await using echo = await startEcho("--boot", "2500", "--split");
    const cwd = tempFolder();
    const running = linecheck([
      "latency",
      "--serial",
      echo.path,
      "--baud",
      "31250",
      "--samples",
      "40",
      "--out",
      "out",
    ], { cwd });
    assert.equal(await running.ended, 0, running.stdout + running.stderr);
    assert.match(
      running.stdout,
      /^Round trip, ms +best .* median .* worst [^]*^Jitter, ms +peak .* average [^]*sent 40, received 40, lost 0[^]*^Host noise[^]* ms +\d+ #+$/m,
    );
    assert.match(Deno.readTextFileSync(join(cwd, "out/report.html")), /The host's own noise/);
  },

  async "corrupt, doubled and swapped echoes are each counted"() {
    await using echo = await startEcho("--corrupt", "13", "--double", "17", "--swap", "23");
    const { code, measurements: { lost, corrupt, duplicates, reordered } } = await outcome(
      latency(["--serial", echo.path, "--samples", 60]),
    );
    assert.deepEqual([code, lost, corrupt, duplicates, reordered], [1, 4, 4, 3, 2]);
  },

  async "a silent port is the rig's fault, and so is one that is busy or missing"() {
    await using echo = await startEcho("--silent");
    const first = latency(["--serial", echo.path]);
    await first.says(/Measuring/);
    const busy = await outcome(latency(["--serial", echo.path]));
    assert.deepEqual([busy.code, /is in use/.test(busy.run.error.message)], [3, true]);
    assert.equal((await outcome(latency(["--serial", `${tempFolder()}/none`]))).code, 3);
    const silent = await outcome(first);
    assert.deepEqual([silent.code, silent.status, /not a byte came/.test(silent.message)], [
      3,
      "error",
      true,
    ]);
  },
});

sideBySide("python3", {
  async "unplugging and Ctrl-C end with 3, and what was measured is written"() {
    await using unplugged = await startEcho("--unplug", "150");
    await using echo = await startEcho();
    const cwd = tempFolder();
    const cut = await outcome(latency(["--serial", unplugged.path, "--out", "out"], { cwd }));
    assert.deepEqual([cut.code, cut.status, cut.measurements.lost], [3, "error", 0]);
    assert.match(cut.message, /is gone.*until then \d+ probes/);
    assert.ok(existsSync(join(cwd, "out/report.html")));

    const running = latency(["--serial", echo.path, "--samples", 50_000]);
    await running.says(/Measuring/);
    await pause(1500);
    running.signal("SIGINT");
    const stopped = await outcome(running);
    assert.deepEqual([stopped.code, stopped.run.verdict, stopped.measurements.count > 0], [
      3,
      "error",
      true,
    ]);
  },

  async "a limit fails a slow echo, and bad flags are bad input"() {
    await using echo = await startEcho("--delay", "30");
    assert.equal(
      (await outcome(latency(["--serial", echo.path, "--samples", 12, "--limit", 6]))).code,
      1,
    );
    for (
      const flags of [[], ["--serial", "a", "--midi", "b"], ["--midi", "a", "--baud", 9600], [
        "--serial",
        "a",
        "--crc",
        "x",
      ], ["--serial", "a", "--only", "pot"]]
    ) {
      assert.equal(await latency(flags).ended, 2, flags.join(" "));
    }
  },
});

/** The `midi` package, with its addon built from its own sources for JACK in place of ALSA. */
async function addonForJack() {
  const source = dirname(new URL(import.meta.resolve("midi/package.json")).pathname);
  const require = createRequire(join(source, "package.json"));
  const folder = join(tempFolder(), "node_modules");
  const built = join(folder, "midi");
  cpSync(source, built, { recursive: true, filter: (path) => !path.includes("/prebuilds") });
  for (const name of ["tslib", "pkg-prebuilds", "node-addon-api"]) {
    cpSync(dirname(require.resolve(`${name}/package.json`)), join(folder, name), {
      recursive: true,
    });
  }
  mkdirSync(join(built, "build/Release"), { recursive: true });
  const headers = dirname(new URL(import.meta.resolve("node-api-headers/package.json")).pathname);
  const { code, stderr } = await execute("sh", [
    "-c",
    `awk 1 vendor/rtmidi/RtMidi.cpp src-cpp/*.cpp | g++ -shared -fPIC -w -std=c++17 -D__UNIX_JACK__ -DNAPI_VERSION=7 ` +
    `-DNAPI_DISABLE_CPP_EXCEPTIONS -Isrc-cpp -Ivendor/rtmidi -I../node-addon-api -I"${headers}/include" -x c++ - -ljack -o build/Release/midi.node`,
  ], built);
  assert.equal(code, 0, stderr);
  return join(built, "dist/midi.js");
}

sideBySide("jackd2", {
  async "over JACK, the delay is the frames that were added and one period, as JACK's own test has it"() {
    await using jack = await startJack("latency");
    await using thru = await startThru(jack.env, "slow thru", 240, 25);
    await using _ = await startThru(jack.env, "slow twin");
    const { code, measurements: found } = await outcome(
      latency(["--midi", "slow thru", "--samples", 150], jack),
    );
    assert.deepEqual([code, found.lost], [1, thru.stdout.match(/dropped/g).length]);
    assertWithin(found.p50, (240 + 128) / 48 - 0.1, (240 + 128) / 48 + 0.1);

    const ambiguous = await outcome(latency(["--midi", "slow"], jack));
    assert.deepEqual([
      ambiguous.code,
      /"slow thru:out", "slow twin:out"/.test(ambiguous.run.error.message),
    ], [2, true]);
    const { run } = await outcome(linecheck(["ports", "--json"], jack));
    assert.equal(run.midi.find(({ system }) => system === "JACK").ports.length, 4);

    const running = latency(["--midi", "twin", "--samples", 50_000], jack);
    await running.says(/Measuring/);
    await pause(1000);
    await jack.server.stop();
    assert.deepEqual([
      (await outcome(running)).code,
      /JACK server has stopped|is gone/.test(running.stdout),
    ], [3, true]);
  },

  async "the midi addon carries real traffic, and sees its port go"() {
    const LINECHECK_MIDI_ADDON = await addonForJack();
    await using jack = await startJack("addon");
    await using thru = await startThru(jack.env, "thru", 0, 30);
    const env = { ...jack.env, LINECHECK_MIDI_ADDON };
    const { run, measurements: { count, lost } } = await outcome(
      latency(["--midi", "thru", "--samples", 100], { env }),
    );
    assert.match(run.devices[0].rig.description, /ALSA "thru:out"/);
    assert.deepEqual([count, lost], [97, 3]);

    const running = latency(["--midi", "thru", "--samples", 50_000], { env });
    await running.says(/Measuring/);
    await pause(500);
    await thru.stop();
    const { code, message } = await outcome(running);
    assert.deepEqual([code, /is gone/.test(message)], [3, true]);
  },

  async "with no system of ports, `ports` says what to install or start"() {
    const running = linecheck(["ports"]);
    assert.equal(await running.ended, 0);
    assert.match(
      running.stdout,
      /^Serial ports\n[^]*No JACK server named "linecheck-none" is running.*jackd /m,
    );
    assert.equal(running.stderr, "");
  },
});
