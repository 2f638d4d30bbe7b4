import assert from "node:assert/strict";
import { type Fault, pedalProfile } from "../firmware/catalogue.ts";
import { compile } from "../firmware/compile.ts";
import {
  type CheckResult,
  openRig,
  type Profile,
  type Run,
  runSuite,
  type Status,
  type SuiteOptions,
} from "../src/mod.ts";
import { profileOf, tempFile } from "./files.ts";
import { IS_THOROUGH } from "./thorough.ts";

export async function examine(profile: Profile, options?: SuiteOptions): Promise<Run> {
  return await runSuite({ profile, rig: await openRig(profile) }, options);
}

/** The results with a status, each as "check control". */
export function named(run: Run, ...statuses: Status[]): string[] {
  return run.results.filter(({ status }) => statuses.includes(status))
    .map(({ check, control }) => `${check} ${control ?? ""}`.trim());
}

export function resultOf(run: Run, check: string, control?: string): CheckResult {
  const result = run.results.find((each) => each.check === check && each.control === control);
  assert.ok(result, `no result for ${check} ${control}`);
  return result;
}

export function assertWithin(value: number | undefined, low: number, high: number): void {
  assert.ok(
    value !== undefined && value >= low && value <= high,
    `${value} is not within ${low} to ${high}`,
  );
}

/** Budgets that take less of the device's time, with the same limits. */
export const SHORT_SERIES = {
  "idle.quiet": { durationMs: 4000 },
  "button.debounce": { uptimeMs: 0 },
  "input.latency": { samples: 40 },
  "feedback.latency": { samples: 30 },
  "link.roundtrip": { samples: 100 },
};

/** The pedal's controls that a fault's check can do without: of the other kinds, one each will do. */
function spareControls({ check, control }: Pick<Fault, "check" | "control">): string[] {
  if (/^(feedback|midi)\./.test(check)) return ["drums", "bass"];
  if (!check.startsWith("button.")) return ["drums", "bass", "kick-led"];
  if (!control) return ["kick-led"];
  return ["kick-led", control === "kick" ? "bass" : "kick"];
}

/** A planted fault fails its own check, on its own control, and no other: of its family, or in a thorough run of all. */
export async function assertFoundAlone({ name, check, control }: Fault): Promise<Run> {
  const profile = pedalProfile(name);
  // The other checks' long series are cut short.
  profile.budgets = { ...SHORT_SERIES, [check]: {} };
  const spare = spareControls({ check, control });
  profile.controls = profile.controls.filter(({ id }) => !spare.includes(id));
  return assertFailsAlone(
    await examine(profile, { only: IS_THOROUGH ? undefined : [check.split(".")[0]] }),
    check,
    control,
  );
}

/** Asserts that one check failed and no other, with all that a failure must have. */
export function assertFailsAlone(run: Run, check: string, control?: string): Run {
  const failures = run.results.filter(({ status }) => status === "fail" || status === "error");
  assert.deepEqual([...new Set(failures.map((each) => each.check))], [check]);
  if (control) assert.deepEqual(failures.map((each) => each.control), [control]);
  for (const { status, mend, evidence, margin } of failures) {
    assert.equal(status, "fail");
    assert.ok(mend && evidence?.observations.length, "a failure has a mend and a trace");
    assert.ok(margin && margin.spare < 0, "its margin is outside the limit");
  }
  return run;
}

const PRELUDE = `#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <util/delay.h>
static inline void uart(void) { UBRR0 = 31; UCSR0B = _BV(TXEN0) | _BV(RXEN0); }
static inline void put(uint8_t b) { while (!(UCSR0A & _BV(UDRE0))); UDR0 = b; }
static inline uint8_t get(void) { while (!(UCSR0A & _BV(RXC0))); return UDR0; }
`;

/** Compiles some C, with `uart()`, `put()` and `get()` at hand. Gives the path of the images, less their ending. */
export function compileC(source: string, flags?: string[]): string {
  const file = tempFile("test.c", PRELUDE + source);
  compile(file, file, flags);
  return file;
}

/** A Nano with a button on D2, a pot on A0 and an LED on D9, or with the controls given. */
export function nanoWith(firmware: string, more: object = {}): Profile {
  return profileOf({
    rigs: { ci: { kind: "avr", board: "nano", firmware } },
    controls: {
      button: { kind: "button", pin: "D2", sends: { cc: 20 } },
      pot: { kind: "pot", pin: "A0", sends: { cc: 7 } },
      led: { kind: "led", pin: "D9", follows: { cc: 21 } },
    },
    ...more,
  });
}

/** Asserts that a bench's latencies are an emulator's, within an error that it states and that is small. */
export function assertAgree(bench: Run, emulated: Run, mostErrorMs: number): void {
  const timed = bench.results.filter(({ check, status }) =>
    /\.latency$/.test(check) && status === "pass"
  );
  assert.equal(new Set(timed.map(({ check }) => check)).size, 2);
  for (const { check, control, measurements } of timed) {
    const truth = resultOf(emulated, check, control).measurements;
    assertWithin(measurements.uncertainty, 0.01, mostErrorMs);
    for (const figure of ["min", "mean", "p95"]) {
      // The two are different samples of the same spread.
      const slackMs = 0.02 + (figure === "min" ? 0 : truth.stddev / 2);
      assertWithin(
        measurements[figure] - truth[figure],
        -slackMs,
        measurements.uncertainty + slackMs,
      );
    }
  }
}
