import assert from "node:assert/strict";
import { avrInstruction, CPU } from "avr8js";
import { Random } from "../../../../src/maths/random.ts";
import { Core } from "./core.ts";
import { translate } from "./instructions.ts";

const [SREG, H, V, S, Z] = [0x5f, 0x20, 0x08, 0x10, 0x02];

function coreOf(words) {
  const core = new Core(new Uint8Array(Uint16Array.from(words).buffer), {
    ramStart: 0x100,
    ramEnd: 0x8ff,
  });
  core.restart();
  return core;
}

/** Where avr8js departs from the instruction set manual; the next test has the manual's values. */
function errata(opcode) {
  const isNeg = (opcode & 0xfe0f) === 0x9401;
  const hasCarryIn = [0x0400, 0x0800].includes(opcode & 0xfc00) || (opcode & 0xf000) === 0x4000;
  return {
    flags: H | (isNeg ? V | S : 0) | (hasCarryIn ? Z : 0),
    cycles: (opcode & 0xff00) === 0x9800 ? 1 : 0,
  };
}

Deno.test("every opcode does what avr8js's interpreter does, in the same cycles", () => {
  const random = new Random(1);
  const noise = Uint8Array.from(
    { length: 0x1000 },
    () => random.pick([0, 1, 127, 128, 255, random.integer(0, 255), random.integer(0, 255)]),
  );
  const surroundings = { pc: 0, next: 0, readActs: () => false, writeActs: () => false };
  let compared = 0;
  for (let first = 0; first < 0x10000; first += 0x1000) {
    // Each opcode is followed by a word that serves as its address, or as what it skips.
    const words = Array.from(
      { length: 0x4000 },
      (_, i) =>
        i < 2 || i >= 0x2002
          ? 0
          : i % 2
          ? random.pick([0x9000, 0x940c, random.integer(0, 0x8ff)])
          : first + i / 2 - 1,
    );
    const core = coreOf(words);
    const peer = new CPU(Uint16Array.from(words), 0x800);
    for (let pc = 2; pc < 0x2002; pc += 2) {
      const opcode = words[pc];
      // A pointer that loads or stores itself as it steps has no defined result.
      const pointer = { 1: 30, 2: 30, 5: 30, 9: 28, 10: 28, 13: 26, 14: 26 }[opcode & 15];
      if ((opcode & 0xfc00) === 0x9000 && (opcode >> 4 & 30) === pointer) continue;
      if (!translate(opcode, surroundings) || opcode === 0xcfff) continue;
      const from = random.integer(0, 0x700);
      core.data.set(noise.subarray(from, from + 0x900));
      for (const high of [27, 29, 31, 0x5e]) core.data[high] = random.integer(2, 7);
      peer.data.set(core.data);
      core.pc = peer.pc = pc;
      core.cycles = peer.cycles = 0;
      core.runUntil(1);
      avrInstruction(peer);
      const { flags, cycles } = errata(opcode);
      for (const cpu of [core, peer]) cpu.data[SREG] &= ~flags;
      const name = opcode.toString(16);
      assert.deepEqual([core.pc, core.cycles], [peer.pc & 0x3fff, peer.cycles + cycles], name);
      assert.equal(core.data.findIndex((byte, i) => byte !== peer.data[i]), -1, name);
      compared++;
    }
  }
  assert.ok(compared > 60_000, `${compared} opcodes`);
});

Deno.test("flags that avr8js gets wrong follow the manual", () => {
  // r16, r17 and SREG before; then r16 and SREG after. SREG is I T H S V N Z C.
  for (
    const [name, opcode, before, after] of [
      ["ADD carries out of bit 3", 0x0f01, [0x08, 0x08, 0], [0x10, 0b100000]],
      ["ADD does not", 0x0f01, [0x01, 0x01, 0], [0x02, 0]],
      ["SUB borrows from bit 4", 0x1b01, [0x10, 0x08, 0], [0x08, 0b100000]],
      ["NEG of 0x80 overflows", 0x9501, [0x80, 0, 0], [0x80, 0b001101]],
      ["SBC keeps Z on zero", 0x0b01, [0x00, 0xff, 0b11], [0x00, 0b100011]],
      ["SBC never sets Z", 0x0b01, [0x05, 0x05, 0], [0x00, 0]],
      ["SBC clears Z", 0x0b01, [0x06, 0x05, 0b10], [0x01, 0]],
    ]
  ) {
    const core = coreOf([0, opcode, ...Array(62).fill(0)]);
    [core.data[16], core.data[17], core.data[SREG]] = before;
    core.runUntil(2);
    assert.deepEqual([core.data[16], core.data[SREG]], after, name);
  }
});

Deno.test("a skipped wait ends on the same cycle as an interpreted one", () => {
  // nop; lds r24, 0x7A; sbrc r24, 6; rjmp back; inc r1; rjmp .-4
  const words = [0, 0x9180, 0x007a, 0xfd86, 0xcffc, 0x9413, 0xcffe, ...Array(57).fill(0)];
  for (let readyAt = 100; readyAt < 112; readyAt++) {
    const [core, peer] = [coreOf(words), new CPU(Uint16Array.from(words), 0x800)];
    for (const cpu of [core, peer]) {
      cpu.data[0x7a] = 0x40;
      cpu.addClockEvent(() => cpu.data[0x7a] = 0, readyAt);
    }
    core.runUntil(200);
    while (peer.cycles < 200) avrInstruction(peer), peer.tick();
    assert.deepEqual([core.cycles, core.pc, core.data[1]], [peer.cycles, peer.pc, peer.data[1]]);
  }
});
