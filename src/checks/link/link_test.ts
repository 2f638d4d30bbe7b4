import assert from "node:assert/strict";
import {
  ECHO_FAULTS,
  echoProfile,
  firmwarePath,
  pedalProfile,
} from "../../../firmware/catalogue.ts";
import {
  assertFailsAlone,
  assertWithin,
  compileC,
  examine,
  named,
  resultOf,
} from "../../../testing/devices.ts";
import { assertRefused, profileOf } from "../../../testing/files.ts";
import { testWith } from "../../../testing/needs.ts";

Deno.test("the sound echo passes, in the time that its bytes take", async () => {
  const run = await examine(echoProfile(firmwarePath("echo/images/sound.hex")));
  assert.deepEqual(named(run, "pass", "skip"), [
    "link.roundtrip",
    "link.throughput",
    "link.framing",
  ]);
  assert.deepEqual(named(run, "marginal", "fail", "error"), []);
  // A frame of nine bytes in and then out again, at 85 µs a byte.
  const { count, lost, p50 } = resultOf(run, "link.roundtrip").measurements;
  assert.deepEqual([count, lost], [1000, 0]);
  assertWithin(p50, 1.52, 1.56);
});

/** What the result must say, from the fault's own source. */
const SAYS = {
  "echo-drops": ({ measurements: { count, lost } }) => assert.deepEqual([count, lost], [980, 20]),
  "echo-doubles": ({ measurements: { duplicates, lost } }) =>
    assert.deepEqual([duplicates, lost], [20, 0]),
  // A byte in 0.5 ms and out in 0.085 is 1700 a second; a short stream also has the buffer to help it.
  "echo-slow": ({ measurements }) => assertWithin(measurements.bytesPerSecond, 1500, 1850),
  "echo-stale-crc": ({ message }) =>
    assert.match(message, /not accepted after a frame of 63 bytes; 8 of 18/),
  "echo-no-verify": ({ message }) =>
    assert.match(message, /^it took a frame with a bit wrong .* for good; 3 of/),
  "echo-old-escape": ({ message }) =>
    assert.match(message, /after a frame cut within an escape; 1 of/),
};

for (const { name, image, check } of ECHO_FAULTS) {
  Deno.test(`${name} fails ${check} and nothing else`, async () => {
    const run = assertFailsAlone(await examine(echoProfile(image), { only: ["link"] }), check);
    SAYS[name](resultOf(run, check));
  });
}

const linkOf = (source, link, samples = 50, only = "link") => {
  const firmware = `${compileC(source)}.hex`;
  return examine(
    profileOf({
      rigs: { ci: { kind: "avr", firmware } },
      link,
      budgets: { "link.roundtrip": { samples } },
    }),
    { only: [only] },
  );
};

testWith("gcc-avr", "a plain wire passes, but is not passed for its framing", async () => {
  const run = await linkOf(
    `int main(void) { _delay_ms(1500); uart(); for (;;) put(get()); }`,
    { format: "slip" },
  );
  assert.deepEqual(named(run, "pass"), ["link.roundtrip", "link.throughput"]);
  assert.match(resultOf(run, "link.framing").message, /without reading their frames/);
});

testWith(
  "gcc-avr",
  "a MIDI thru is found to be one, and its swapped messages are counted",
  async () => {
    const run = await linkOf(
      `int main(void) { uart(); uint8_t a, b, c, n = 0, held[3] = {0};
      for (;;) { if (((a = get()) & 0xF0) != 0xA0) continue; b = get(); c = get();
        if (++n % 10 == 5) { held[0] = a; held[1] = b; held[2] = c; continue; }
        put(a); put(b); put(c); if (n % 10 == 6) { put(held[0]); put(held[1]); put(held[2]); } } }`,
      {},
    );
    const { status, measurements } = resultOf(run, "link.roundtrip");
    assert.deepEqual([status, measurements.reordered, measurements.lost], ["fail", 5, 0]);
    assert.match(resultOf(run, "link.framing").message, /carries MIDI messages/);
  },
);

testWith("gcc-avr", "more probes than MIDI can number all come back through a wire", async () => {
  const wire = `int main(void) { uart(); for (;;) put(get()); }`;
  const run = await linkOf(wire, { format: "midi" }, 16_500, "link.roundtrip");

  const { status, message, measurements } = resultOf(run, "link.roundtrip");
  assert.deepEqual([status, measurements.count], ["pass", 16_500], message);
  // Three bytes in, and the last of them out again, at 320 µs a byte.
  assertWithin(measurements.min, 1.2, 1.35);
  assertWithin(measurements.max, 1.2, 1.35);
});

Deno.test("the wrong CRC draws no echo, and nothing passes", async () => {
  const profile = echoProfile(firmwarePath("echo/images/sound.hex"));
  const run = await examine({ ...profile, link: { format: "slip", crc: "CRC-16/MODBUS" } }, {
    only: ["link"],
  });
  assert.deepEqual([named(run, "fail"), named(run, "pass")], [["link.roundtrip"], []]);
  await assertRefused(() => profileOf({ link: { crc: "CRC-16/MODBOS" } }), 3, /Did you mean/);
});

Deno.test("a profile with no link has no link checks, unless it asks for them", async () => {
  assert.deepEqual(
    named(await examine(pedalProfile("sound"), { only: ["link"] }), "skip").length,
    3,
  );
  assert.ok(
    !named(await examine(pedalProfile("sound"), { only: ["midi"] }), "pass", "skip").includes(
      "midi.stuck-note",
    ),
  );
});
