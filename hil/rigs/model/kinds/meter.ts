import type { Meter } from "../../../../src/profile/kinds/meter.ts";
import { METER, meterBytes, meterLit } from "../../../../src/wire/mackie.ts";
import { encodeMessage } from "../../../../src/wire/midi_encoder.ts";
import { lightsOf } from "./light_row.ts";
import type { Model } from "./loop.ts";

export const METER_MODEL: Model<Meter> = {
  add(loop, meter) {
    const { track, length, decayMs } = meter;
    const showLights = lightsOf(loop, meter);
    let level = 0;
    let sinceUs = 0;
    let isOverloaded = false;

    const show = (): void => {
      const lit = Array.from({ length }, (_, index) => index < meterLit(level, length));
      showLights(lit, isOverloaded);
    };

    loop.listen((message) => {
      const [status, data] = encodeMessage(message);
      if (status !== meterBytes(track, 0)[0] || data >> 4 !== track - 1) return;

      const told = data & 15;
      if (told <= METER.top) {
        level = told;
        sinceUs = loop.nowUs;
      } else if (told >= METER.overload) {
        isOverloaded = told === METER.overload;
      }
      show();
    });

    loop.poll(() => {
      if (!decayMs || !level || loop.nowUs - sinceUs < 1000 * decayMs) return;
      level--;
      sinceUs += 1000 * decayMs;
      show();
    });
  },
};
