import type { Encoder } from "../../../../src/profile/kinds/encoder.ts";
import { terminalId } from "../../../../src/profile/kinds/terminal.ts";
import { QuadratureCounter } from "../../../../src/trace/kinds/encoder.ts";
import { bytesFor } from "../../../../src/wire/address.ts";
import { encodeSteps } from "../../../../src/wire/relative.ts";
import type { Loop, Model } from "./loop.ts";

/** The most that one message carries. */
const MOST_STEPS = 15;

function countEdges(loop: Loop, encoder: Encoder): QuadratureCounter {
  const counter = new QuadratureCounter();
  const isClosed = { a: false, b: false };

  for (const name of ["a", "b"] as const) {
    loop.contacts.set(terminalId(encoder, name), (closed) => {
      isClosed[name] = closed;
      counter.look(isClosed.a, isClosed.b);
    });
  }
  return counter;
}

export const ENCODER_MODEL: Model<Encoder> = {
  add(loop, encoder) {
    const { id, sends, mode, pulses, speed, invert } = encoder;
    const counter = countEdges(loop, encoder);
    const mostDetents = Math.max(1, Math.floor(MOST_STEPS / speed));
    let counted = 0;
    let position = 0;

    loop.poll(() => {
      const turned = Math.trunc((counter.edges - counted) / pulses);
      const detents = Math.max(-mostDetents, Math.min(mostDetents, turned));
      if (!detents || !loop.isLineFree) return;
      counted += detents * pulses;

      const steps = detents * speed * (invert ? -1 : 1);
      position = Math.max(0, Math.min(127, position + steps));

      const address = loop.banked(id, sends);
      const [above, value] = mode === "absolute" ? [0, position] : encodeSteps(mode, steps);
      loop.send(bytesFor({ ...address, number: address.number + above & 127 }, value));
    });
  },
};
