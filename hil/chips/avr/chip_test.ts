// The emulated chip against the ATmega328P's datasheet, through small programs that report on the UART.

import assert from "node:assert/strict";
import { observed, openRig, PlanBuilder, RigError } from "../../../src/mod.ts";
import { assertWithin, compileC, nanoWith } from "../../../testing/devices.ts";
import { testWith } from "../../../testing/needs.ts";

async function play(source, plan = new PlanBuilder().wait(20)) {
  const rig = await openRig(nanoWith(`${compileC(source)}.elf`));
  const trace = await rig.play(plan.build());
  const sent = observed(trace, "midi-out");
  return { rig, trace, bytes: sent.map(({ byte }) => byte), timesUs: sent.map(({ atUs }) => atUs) };
}

const main = (body) => `int main(void) { uart(); ${body}; sei(); for (;;); }`;
const chipTest = (name, fn) => testWith("gcc-avr", name, fn);

chipTest("a byte counts as sent at its stop bit, and one more waits behind it", async () => {
  const { bytes, timesUs, trace } = await play(main("UDR0 = 1; UDR0 = 2; UDR0 = 3; put(4)"));
  assert.deepEqual(bytes, [1, 2, 4]);
  assert.deepEqual(timesUs, [352, 672, 992]); // The first waits for the baud clock's tick at 32 µs.
  assert.match(
    trace.clues.map(({ text }) => text).join(),
    /1 bytes were written to UDR0 while it was full/,
  );
});

const DRAIN = main(`_delay_ms(5); uint8_t got[8], n = 0;
  while (UCSR0A & _BV(RXC0)) { uint8_t flag = UCSR0A & _BV(DOR0) ? 64 : 0; got[n++] = UDR0 | flag; }
  for (uint8_t i = 0; i < n; i++) put(got[i])`);

chipTest(
  "the receiver keeps three bytes; more overrun the shift register and set DOR",
  async () => {
    assert.deepEqual(
      (await play(DRAIN, new PlanBuilder().wait(1).send([1, 2, 3]).wait(20))).bytes,
      [1, 2, 3],
    );
    assert.deepEqual(
      (await play(DRAIN, new PlanBuilder().wait(1).send([1, 2, 3, 4, 5]).wait(20))).bytes,
      [1, 2, 5 | 64],
    );
  },
);

chipTest("a pull-up reads high, and a closed contact low", async () => {
  const source = main(
    "put(PINB & 1); PORTB = 1; _delay_us(1); put(PINB & 1); put(PIND & 4); _delay_ms(5); put(PIND & 4)",
  );
  assert.deepEqual((await play(source, new PlanBuilder().wait(3).press("button").wait(10))).bytes, [
    0,
    1,
    4,
    0,
  ]);
});

chipTest("RAM ends at 0x8FF", async () => {
  const { bytes } = await play(
    main(
      "volatile uint8_t *p = (void *)0x900; *p = 9; put(*p); p = (void *)0x100; *p = 9; put(*p)",
    ),
  );
  assert.deepEqual(bytes, [0, 9]);
});

const COUNT_CONVERSIONS = (setUp) =>
  `volatile uint8_t n; ISR(ADC_vect) { n++; TIFR0 = _BV(TOV0); }
  ${
    main(
      `ADMUX = _BV(REFS0) | _BV(ADLAR); ${setUp}; sei(); TCCR1B = 3; while (TCNT1 < 2600); put(n); put(ADCH)`,
    )
  }`;

chipTest("a free-running ADC converts every 13 clocks, after a first of 25", async () => {
  // 10.4 ms at 8 µs a clock: one conversion by 0.208 ms, and 98 more of 0.104 ms.
  const { bytes } = await play(
    COUNT_CONVERSIONS("ADCSRA = 0xEF"),
    new PlanBuilder().move("pot", 400).wait(20),
  );
  assert.deepEqual(bytes, [99, 100]);
});

chipTest("a timer's overflow triggers the ADC", async () => {
  // Overflows come every 1.024 ms; the tenth is converted by 10.36 ms.
  assert.equal(
    (await play(COUNT_CONVERSIONS("TCCR0B = 3; ADCSRB = 4; ADCSRA = 0xAF"))).bytes[0],
    10,
  );
});

chipTest("SLEEP waits for an interrupt", async () => {
  const { timesUs } = await play(
    `EMPTY_INTERRUPT(TIMER0_OVF_vect); ${
      main("TCCR0B = 4; TIMSK0 = 1; sei(); sleep_mode(); put(1)")
    }`,
  );
  assertWithin(timesUs[0] - 320, 4096, 4096 + 33);
});

chipTest(
  "power-down stops the timers, and a pin change wakes it after the crystal has started",
  async () => {
    const source = `EMPTY_INTERRUPT(PCINT2_vect); ${
      main(
        "PCMSK2 = 4; PCICR = 4; TCCR0B = 5; set_sleep_mode(SLEEP_MODE_PWR_DOWN); sei(); sleep_mode(); put(TCNT0)",
      )
    }`;
    const { bytes, timesUs } = await play(
      source,
      new PlanBuilder().wait(10).press("button").wait(10),
    );
    assert.ok(bytes[0] <= 1);
    assertWithin(timesUs[0] - 320, 11_024, 11_024 + 34);
  },
);

chipTest(
  "an interrupt costs 4 cycles to enter, and waits for the instruction after SEI",
  async () => {
    const source = `EMPTY_INTERRUPT(TIMER0_OVF_vect); ${
      main(`TCCR0B = 1; _delay_us(20); TCCR0B = 0; TIMSK0 = 1; TCCR2B = 1; uint8_t a, b, c;
    asm volatile("lds %0, 0xB2 \\n sei \\n lds %1, 0xB2 \\n lds %2, 0xB2" : "=r"(a), "=r"(b), "=r"(c));
    put(b - a); put(c - b)`)
    }`;
    // LDS 2 + SEI 1; then LDS 2 + entry 4 + JMP 3 + RETI 4.
    assert.deepEqual((await play(source)).bytes, [3, 13]);
  },
);

chipTest(
  "clearing one timer flag leaves the others, and a masked INT0 still sets its flag",
  async () => {
    const source = main(
      "EICRA = 2; TCCR0B = 1; _delay_ms(2); TCCR0B = 0; TIFR0 = 1; put(TIFR0); put(EIFR)",
    );
    assert.deepEqual(
      (await play(source, new PlanBuilder().wait(1).press("button").wait(10))).bytes,
      [6, 1],
    );
  },
);

for (
  const [name, tccrA, tccrB, ocr, level] of [
    ["fast", 0x81, 0x0b, 63, 0.25],
    ["fast, at the top", 0x81, 0x0b, 255, 1],
    ["fast, inverted", 0xc1, 0x0b, 63, 0.75],
    ["phase-correct", 0x81, 0x03, 51, 0.2],
    ["phase-correct, at 0", 0x81, 0x03, 0, 0],
    ["phase-correct, at the top", 0x81, 0x03, 255, 1],
    ["phase-correct, at 31 kHz", 0x81, 0x01, 204, 0.8],
    ["toggled in CTC", 0x40, 0x0b, 99, 0.5],
  ]
) {
  chipTest(`PWM, ${name}, gives a brightness of ${level}`, async () => {
    const source = main(`DDRB = 2; OCR1A = ${ocr}; TCCR1A = ${tccrA}; TCCR1B = ${tccrB}`);
    const { trace } = await play(source, new PlanBuilder().wait(100));
    assertWithin(observed(trace, "light").at(-1)?.level ?? 0, level * 0.97, level * 1.03);
  });
}

chipTest("I²C takes its true time, and the run says what was assumed", async () => {
  const step = "TWCR = _BV(TWINT) | _BV(TWEN) | start; while (!(TWCR & _BV(TWINT)));";
  const { rig, timesUs } = await play(
    main(
      `TWBR = 72; for (uint8_t i = 0; i < 11; i++) { uint8_t start = i ? 0 : _BV(TWSTA); TWDR = 0x78; ${step} } put(1)`,
    ),
  );
  assertWithin(timesUs[0] - 320, 910, 970); // A start and ten bytes of 9 bits at 100 kHz.
  assert.match(rig.assumptions[0], /I²C/);
});

chipTest("the EEPROM is loaded from an .elf, and outlasts a watchdog reset", async () => {
  const source = `#include <avr/eeprom.h>\nuint8_t EEMEM boots = 7; ${
    main(
      "uint8_t n = eeprom_read_byte(&boots); put(n); if (n == 7) { eeprom_write_byte(&boots, 8); wdt_enable(WDTO_15MS); }",
    )
  }`;
  const { bytes, trace } = await play(source, new PlanBuilder().wait(60));
  assert.deepEqual(bytes, [7, 8]);
  assertWithin(observed(trace, "reset")[0].atUs, 16_000, 16_200);
});

for (
  const [body, kind, cause] of [
    ["cli(); for (;;)", "halt", /loops at 0x\w+ with interrupts off/],
    ["sleep_mode()", "halt", /sleeps at 0x\w+ with interrupts off/],
    ["((void (*)(void))0x3000)()", "halt", /empty flash at 0x6000/],
    ["_delay_ms(1); ((void (*volatile)(void))0)()", "reset", /jumped to address 0/],
    ["TCCR0B = 3; TIMSK0 = 1", "reset", /vector 16 is enabled but has no handler/],
  ]
) {
  chipTest(`"${body}" is seen as a ${kind}`, async () => {
    assert.match(observed((await play(main(body))).trace, kind)[0].cause, cause);
  });
}

chipTest("what is not emulated is the rig's fault", async () => {
  await assert.rejects(play(main("CLKPR = 128; CLKPR = 1")), RigError);
  await assert.rejects(play(main('asm volatile("spm")')), RigError);
});
