import type { ClipVerb, Gesture, Setup } from "../looper/model/setup.ts";
import { sameAddress } from "../wire/address.ts";
import { controlsOf } from "./controls.ts";
import type { Control } from "./kinds/all.ts";
import type { Button } from "./kinds/button.ts";

/** What each kind of button can ask for. */
const USUAL: Record<Button["mode"], [Gesture, ClipVerb][]> = {
  momentary: [["tap", "toggle"], ["hold", "clear"], ["double-tap", "record"]],
  trigger: [["tap", "toggle"], ["double-tap", "record"]],
  latching: [["tap", "toggle"]],
  latched: [["tap", "play"], ["release", "stop"]],
};

/** For a profile that names no bindings: a clip for each button, under that button's name. */
export function addUsualBindings(setup: Setup, controls: Control[]): Setup {
  const buttons = controlsOf({ controls }, "button", true);
  for (const { id, mode, sends } of buttons) {
    if (buttons.find((each) => sameAddress(each.sends, sends))!.id !== id) continue;
    setup.clips.push({ name: id, state: "stopped" });
    for (
      const [gesture, kind]
        of USUAL[sends.kind === "program" && mode === "momentary" ? "trigger" : mode]
    ) {
      setup.bindings.push({
        kind: "message",
        address: sends,
        gesture,
        defers: true,
        actions: [{ kind, target: id }],
      });
    }
  }
  return setup;
}
