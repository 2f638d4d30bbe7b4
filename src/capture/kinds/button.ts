import type { Button } from "../../profile/kinds/button.ts";
import { writtenMessage } from "../../profile/syntax/message.ts";
import type { Replay, Steps } from "./replay.ts";

const TAP_MS = 50;
const WITHIN_MS = 50;

function setContact(steps: Steps, id: string, isClosed: boolean): void {
  if (isClosed) steps.closed.add(id);
  else steps.closed.delete(id);
  steps.add(isClosed ? { press: id } : { release: id });
}

export const BUTTON_REPLAY: Replay<Button> = {
  write(steps, { id, mode, sends, on, off }, value) {
    const isOn = value !== off;
    if (mode === "momentary" && sends.kind !== "program") {
      if (isOn === steps.closed.has(id)) return;
      setContact(steps, id, isOn);
    } else if (!isOn && mode !== "latched") {
      return;
    } else if (mode === "latching") {
      setContact(steps, id, !steps.closed.has(id));
    } else {
      steps.add({ tap: id, for: TAP_MS }, TAP_MS);
    }

    // A latch may start in either state.
    const sent = isOn ? on ?? "on" : off;
    const expected = mode === "latched" ? {} : { value: sent };
    steps.add({ expect: { ...writtenMessage(sends), ...expected }, within: WITHIN_MS }, WITHIN_MS);
  },
};
