// The translated core against avr8js's interpreter, over whole programs.

import assert from "node:assert/strict";
import { basename, dirname } from "node:path";
import { BUILDS, firmwarePath } from "../../../../firmware/catalogue.ts";
import { Random } from "../../../../src/maths/random.ts";
import { loadProfile } from "../../../../src/mod.ts";
import { exercisable, exercisePlan } from "../../../../src/trace/kinds/all.ts";
import { ReferenceCore } from "../../../../testing/reference_core.ts";
import { IS_THOROUGH } from "../../../../testing/thorough.ts";
import { BOARDS } from "../../../boards/all.ts";
import { EmulatedBoard } from "../../../rigs/emulated/emulated_board.ts";
import { playerOf } from "../../../rigs/simulation/player.ts";
import { loadAvrFirmware } from "../avr_firmware.ts";
import { Core, interruptOf } from "./core.ts";
import { translate } from "./instructions.ts";

const stateOf = ({ cycles, pc, data }) => ({ cycles, pc, data: data.slice() });

Deno.test("every example firmware has the same registers, memory and event times, to the cycle", async () => {
  // Each source is tried in one build, and by the thorough run in all.
  for (
    const { name, source, image, chip } of BUILDS.filter((build) =>
      IS_THOROUGH || BUILDS.find(({ source }) => source === build.source) === build
    )
  ) {
    const folder = basename(dirname(source));
    const profile = folder === "jig"
      ? { controls: [] }
      : loadProfile(firmwarePath(`${folder}/${folder}.${folder === "pedal" ? "jsonc" : "yaml"}`));
    const board = BOARDS[chip ? "mega" : "nano"];

    const { stimuli } = exercisePlan(exercisable(profile).flat().slice(0, 12), 30);
    const plan = {
      startupUs: 80_000,
      durationUs: 70_000,
      stimuli: [...stimuli, {
        kind: "midi",
        atUs: 0,
        bytes: [0xf8, 0x90, 60, 1, 0xc0, 1, 2, 3, 0xc0],
      }],
    };
    const outcomes = [];
    for (
      const makeCore of [
        (...args) => new Core(...args, 30),
        (...args) => new ReferenceCore(...args),
      ]
    ) {
      let cpu;
      const firmware = loadAvrFirmware(
        image,
        board,
        undefined,
        (...args) => cpu = makeCore(...args),
      );
      const setup = {
        firmware,
        hardware: profile,
        uart: Number(Boolean(chip)),
        assumptions: new Set(),
      };
      const { observations } = await playerOf((observe) => new EmulatedBoard(setup, observe))(plan);
      outcomes.push({ ...stateOf(cpu), observations });
    }
    assert.deepEqual(outcomes[0], outcomes[1], name);
  }
});

function randomProgram(random) {
  const surroundings = { pc: 0, next: 0, readActs: () => false, writeActs: () => false };
  const isDefined = (op) => {
    // A pointer that loads or stores itself as it steps has no defined result; and the last two are a Mega's.
    const pointer = { 1: 30, 2: 30, 5: 30, 9: 28, 10: 28, 13: 26, 14: 26 }[op & 15];
    return translate(op, surroundings) &&
      !((op & 0xfc00) === 0x9000 && (op >> 4 & 30) === pointer) &&
      ![0xcfff, 0x9419, 0x9519].includes(op);
  };
  const RARE = [0x9508, 0x9518, 0x9478, 0x9409, 0x9509, 0x920f, 0x900f, 0x940e, 0x920d, 0x900d];
  return Uint16Array.from({ length: 256 }, (_, at) => {
    while (at % 255) {
      const op = random.integer(0, 9) ? random.integer(0, 0xffff) : random.pick(RARE);
      // Fewer jumps make longer paths.
      if (isDefined(op) && (op >> 13 !== 6 || !random.integer(0, 3))) return op;
    }
    return 0;
  });
}

Deno.test("so have seeded random programs, with interrupts at random times", () => {
  const seeds = IS_THOROUGH ? 2000 : 40;
  let whole = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const flash = new Uint8Array(randomProgram(new Random(seed)).buffer);
    const chip = { ramStart: 0x100, ramEnd: 0xffff };
    const [ours, theirs] = [new Core(flash, chip, 3), new ReferenceCore(flash, chip)].map((cpu) => {
      const [random, events] = [new Random(seed, "events"), []];
      cpu.restart();
      cpu.data.set(Array.from({ length: 0x5d }, () => random.integer(0, 255)));
      cpu.SP = random.pick([0x8ff, 0x8ff, 0x8ff, 0x28]);
      const event = () => {
        if (!(cpu.undefinedAt < cpu.cycles)) {
          events.push([cpu.cycles, cpu.pc, ...cpu.data.subarray(0, 0x60)].join());
        }
        cpu.data[0x5f] |= random.pick([0, 0x80]);
        cpu.queueInterrupt(interruptOf(random.integer(1, 60), 0x35, 0x6e, 1));
        cpu.addClockEvent(event, random.integer(1, 600));
      };
      event();
      cpu.runUntil(20_000);
      return { ...stateOf(cpu), events, isDefined: cpu.undefinedAt === Infinity };
    });
    assert.equal(
      theirs.events.findIndex((line, at) => line !== ours.events[at]),
      -1,
      `seed ${seed}`,
    );
    if (!theirs.isDefined) continue;
    whole++;
    assert.deepEqual(
      [
        ours.cycles,
        ours.pc,
        ours.data.findIndex((byte, at) => byte !== theirs.data[at]),
      ],
      [theirs.cycles, theirs.pc, -1],
      `seed ${seed}`,
    );
  }
  assert.ok(whole > seeds / 4, `${whole} programs were compared to their end`);
});
