import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { midiMessages, observed, openRig, PlanBuilder, RigError } from "../../../src/mod.ts";
import { assertWithin, named, resultOf } from "../../../testing/devices.ts";
import { assertRefused, tempFile } from "../../../testing/files.ts";
import { runScript, scripted } from "../../../testing/scripts.ts";

const HEAD =
  "import board, time, usb_midi\ndef say(*data): usb_midi.ports[1].write(bytes([0xF0] + [int(each) for each in data] + [0xF7]))\n";
const IDLE = "\nwhile True: time.sleep(1)\n";
const QUIET = { durationUs: 7e6, stimuli: [] };

/** Plays a script that has the two lines of HEAD before it. `said` is what it gave to `say`. */
async function play(source, { plan = QUIET, controls, files = {}, prepare } = {}) {
  const profile = scripted(HEAD + source, controls && { controls });
  const folder = dirname(profile.rigs.ci.firmware);
  Deno.mkdirSync(join(folder, "lib"));
  for (const [name, content] of Object.entries(files)) {
    Deno.writeFileSync(
      join(folder, name),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  }
  prepare?.(folder);
  const rig = await openRig(profile);
  try {
    const trace = await rig.play({ startupUs: 0, ...plan });
    const messages = midiMessages(trace);
    return {
      trace,
      messages,
      folder,
      said: messages.map(({ bytes }) => bytes.slice(1, -1).join()),
      halt: observed(trace, "halt")[0]?.cause,
    };
  } finally {
    await rig.close();
  }
}

Deno.test("an exception has its file and line, in the script's own library too, and fails the check that drew it", async () => {
  const files = { "lib/mine.py": "def f():\n    while True:\n        return 1 // 0\n" };
  assert.match(
    (await play("import mine\nmine.f()", { files })).halt,
    /^lib\/mine.py:3: ZeroDivisionError/,
  );
  assert.match((await play("x = 1\nif x\n")).halt, /^code.py:4: SyntaxError/);
  assert.equal((await play("pass")).halt, "code.py came to its end");
  const run = await runScript(
    scripted(`${HEAD}import digitalio
key = digitalio.DigitalInOut(board.GP2)
key.switch_to_input(pull=digitalio.Pull.UP)
while key.value: time.sleep(0.01)
[][1]`),
    "button.mapping",
  );
  assert.deepEqual(named(run, "fail"), ["button.mapping button"]);
  assert.match(run.results[0].message, /the script stopped .* code.py:7: IndexError/);
});

Deno.test("what the rig lacks is named, and is not held against the script", async () => {
  const lacks = (source, says, options) =>
    assert.rejects(
      play(source, options),
      (error) => error instanceof RigError && says.test(error.message),
    );
  await lacks(
    "import audiopwmio",
    /code.py:3: it imports audiopwmio, which this rig has no stand-in for/,
  );
  await lacks("import adafruit_mpr121", /adafruit_mpr121, which is in its folder only as .mpy/, {
    files: { "lib/adafruit_mpr121.mpy": "C\x06" },
  });
  await assertRefused(
    () => play(IDLE, { controls: { a: { kind: "pot", pin: "neokey@0x30/1", sends: { cc: 1 } } } }),
    11,
    /a is a pot, and cannot be on NEOKEY@0X30\/1/,
  );
});

Deno.test("a loop with no sleep lets time pass, and one that touches nothing is stopped", async () => {
  const { messages: [{ atUs }], halt } = await play(
    `end = time.monotonic() + 2\nwhile time.monotonic() < end: pass\nsay(1)${IDLE}`,
  );
  assertWithin(atUs, 2e6, 2.003e6);
  assert.equal(halt, undefined);
  assert.match(
    (await play("x = 0\nwhile True:\n    x += 1")).halt,
    /^code.py:4: this loop goes on and on/,
  );
  assert.match(
    (await play("for _ in range(1 << 29):\n  for _ in range(1 << 29): pass")).halt,
    /^code.py goes on and on/,
  );
});

Deno.test("a script reads its own folder, and can reach nothing else and write nothing", async () => {
  const outside = tempFile("outside.txt", "1");
  const attempts = [
    'open("own.txt").read()',
    'open("/OWN.TXT").read()',
    `open("${outside}").read()`,
    `open("../${outside.split("/").slice(-2).join("/")}").read()`,
    'open("link.txt").read()',
    'open("new.txt", "w").write("1")',
    'os.remove("own.txt")',
    "js.Deno",
    "js.globalThis",
    "js.spend.constructor",
  ];
  const { said, folder } = await play(
    `import js, os\n${
      attempts.map((each) => `try:\n    ${each}\n    say(1)\nexcept Exception:\n    say(0)`).join(
        "\n",
      )
    }${IDLE}`,
    {
      files: { "own.txt": "1" },
      prepare: (folder) => Deno.symlinkSync(outside, join(folder, "link.txt")),
    },
  );
  assert.equal(said.join(""), "1100000000");
  assert.deepEqual([...Deno.readDirSync(folder)].map(({ name }) => name).sort(), [
    "code.py",
    "lib",
    "link.txt",
    "own.txt",
  ]);
});

Deno.test("keypad, a matrix, touch, the debouncer, an encoder and a pot answer to their controls", async () => {
  const button = (pin, cc) => ({ kind: "button", pin, sends: { cc } });
  const controls = {
    key: button("GP2", 1),
    cell: button("GP4/GP6", 2),
    pad: button("GP7", 3),
    foot: button("GP8", 4),
    pot: { kind: "pot", pin: "GP26", sends: { cc: 7 } },
  };
  const plan = new PlanBuilder().wait(100);
  for (const id of ["key", "cell", "pad", "foot"]) plan.press(id).wait(100).release(id).wait(100);
  const { said, messages } = await play(
    `import analogio, digitalio, keypad, rotaryio, touchio
from adafruit_debouncer import Debouncer
from adafruit_simplemath import map_range
scanners = [keypad.Keys([board.GP1, board.GP2], value_when_pressed=False), keypad.KeyMatrix([board.GP3, board.GP4], [board.GP5, board.GP6])]
pin = digitalio.DigitalInOut(board.GP8)
pin.pull = digitalio.Pull.UP
pad, foot = Debouncer(touchio.TouchIn(board.GP7)), Debouncer(pin)
pot, encoder, last = analogio.AnalogIn(board.A0), rotaryio.IncrementalEncoder(board.GP10, board.GP11), 50
while True:
    for index, scanner in enumerate(scanners):
        event = scanner.events.get()
        if event: say(index, event.key_number, event.pressed)
    pad.update(); foot.update()
    if pad.rose or foot.fell: say(2, pad.rose, foot.fell)
    value = int(map_range(pot.value, 0, 65535, 0, 100))
    if value != last: last = value; say(3, value, encoder.position)`,
    { controls, plan: plan.move("pot", 256).wait(50).build() },
  );
  assert.deepEqual(said, ["0,1,1", "0,1,0", "1,3,1", "1,3,0", "2,1,0", "2,0,1", "3,25,0"]);
  // keypad scans every 20 ms, and the debouncer waits for 10.
  assertWithin(messages[0].atUs, 100_000, 121_000);
  assertWithin(messages[5].atUs, 709_000, 712_000);
});

Deno.test("a script on seesaws waits 8 ms for each read, and its slow loop and bare slider are found", async () => {
  const run = await runScript(
    scripted(
      `import board, usb_midi, adafruit_midi
from adafruit_midi.control_change import ControlChange
from adafruit_neokey.neokey1x4 import NeoKey1x4
from adafruit_seesaw.seesaw import Seesaw
from adafruit_seesaw.analoginput import AnalogInput
i2c = board.STEMMA_I2C()
keys, slider = NeoKey1x4(i2c), AnalogInput(Seesaw(i2c, 0x38), 18)
midi = adafruit_midi.MIDI(usb_midi.ports[0], usb_midi.ports[1], in_channel=0)
last = [0, 0, 0, 0, slider.value >> 3]
while True:
    for index, value in enumerate([127 * keys[key] for key in range(4)] + [slider.value >> 3]):
        if value != last[index]: last[index] = value; midi.send(ControlChange(20 + index, value))
    while (message := midi.receive()) is not None:
        if isinstance(message, ControlChange) and message.control == 21: keys.pixels[1] = 0x00FF00 if message.value else 0x001000
`,
      {
        controls: {
          key: { kind: "button", pin: "neokey@0x30/1", sends: { cc: 21 } },
          slider: { kind: "pot", pin: "seesaw@0x38/18", sends: { cc: 24 } },
          pixel: {
            kind: "led",
            pin: "neokey@0x30/1",
            follows: { cc: 21 },
            colors: { on: "#00ff00" },
          },
        },
      },
    ),
    "button.mapping",
    "input",
    "pot.range",
    "pot.hysteresis",
    "feedback.mapping",
  );
  assert.deepEqual([named(run, "fail"), named(run, "pass").length], [[
    "input.latency key",
    "pot.hysteresis slider",
  ], 3]);
  const { measurements, clues } = resultOf(run, "input.latency", "key");
  assertWithin(measurements.jitter, 40, 48);
  assert.match(clues[0], /The loop at code.py:10 takes at least 4\d ms a pass, 40 of them asleep/);
});

Deno.test("an image is measured, a redraw takes its time on the bus, and a UART sends at its baud rate", async () => {
  const bmp = new Uint8Array(64);
  bmp.set([0x42, 0x4d]);
  bmp.set([120, 0, 0, 0, 100, 0, 0, 0, 1, 0, 4, 0], 18);
  const { said } = await play(
    `import adafruit_imageload, displayio
bitmap, palette = adafruit_imageload.load("/tiles.bmp")
group, grid = displayio.Group(), displayio.TileGrid(bitmap, pixel_shader=palette, tile_width=60, tile_height=100)
group.append(grid)
board.DISPLAY.root_group = group
start = time.monotonic()
grid[0] = 1
say(bitmap.width, bitmap.height, len(palette), 1000 * (time.monotonic() - start))${IDLE}`,
    { files: { "tiles.bmp": bmp } },
  );
  // 6000 pixels of 16 bits at 24 MHz.
  assert.deepEqual(said, ["120,100,16,4"]);
  const { messages: [{ startUs, atUs }] } = await play(
    `import busio\nbusio.UART(board.GP0, board.GP1, baudrate=31250).write(b"\\x90\\x3c\\x40")${IDLE}`,
  );
  assert.equal(atUs - startUs, 960);
});

Deno.test("a script's own source of a pure library takes the place of the stand-in", async () => {
  const { said } = await play(`import adafruit_simplemath\nsay(adafruit_simplemath.MINE)${IDLE}`, {
    files: { "lib/adafruit_simplemath.py": "MINE = 5" },
  });
  assert.deepEqual(said, ["5"]);
});
