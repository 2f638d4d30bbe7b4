import type { Digits } from "../../../../src/profile/kinds/digits.ts";
import { digitOf, DIGITS } from "../../../../src/wire/mackie.ts";
import { encodeMessage } from "../../../../src/wire/midi_encoder.ts";
import type { Model } from "./loop.ts";

export const DIGITS_MODEL: Model<Digits> = {
  add(loop, { id, shows, length }) {
    const fromTheRight: string[] = Array(length).fill(" ");

    loop.listen((message) => {
      const [status, controller, value] = encodeMessage(message);
      const place = controller - DIGITS[shows].first;
      if (status !== 0xb0 || place < 0 || place >= length) return;

      fromTheRight[place] = digitOf(value);
      loop.observe({
        kind: "display",
        atUs: loop.nowUs,
        control: id,
        shows: fromTheRight.toReversed().join(""),
      });
    });
  },
};
