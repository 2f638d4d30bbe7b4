import type { Ring } from "../../../../src/profile/kinds/ring.ts";
import { RING_CENTER, ringBytes, ringLit } from "../../../../src/wire/mackie.ts";
import { encodeMessage } from "../../../../src/wire/midi_encoder.ts";
import { lightsOf } from "./light_row.ts";
import type { Model } from "./loop.ts";

export const RING_MODEL: Model<Ring> = {
  add(loop, ring) {
    const showLights = lightsOf(loop, ring);

    loop.listen((message) => {
      const bytes = encodeMessage(message);
      const value = bytes[2];
      const isOwn = bytes.join() === ringBytes(ring.track, value).join();
      if (isOwn) showLights(ringLit(value), value >= RING_CENTER);
    });
  },
};
