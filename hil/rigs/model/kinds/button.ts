import type { Button } from "../../../../src/profile/kinds/button.ts";
import { bytesFor } from "../../../../src/wire/address.ts";
import type { Model } from "./loop.ts";

export const BUTTON_MODEL: Model<Button> = {
  add(loop, { id, mode, sends, on = 127, off }) {
    let isOn = false;
    // A release goes to the bank that its press went to.
    let address = sends;

    const send = (state: boolean): void => {
      isOn = state;
      if (state || sends.kind !== "program") loop.send(bytesFor(address, state ? on : off));
    };

    loop.debounce(id, (isPress) => {
      if (isPress || mode === "latching") address = loop.banked(id, sends);

      if (mode === "latching") [true, false].forEach(send);
      else if (mode === "momentary") send(isPress);
      else if (isPress) send(mode === "trigger" || !isOn);
    });
  },
};
