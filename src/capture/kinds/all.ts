import type { Input } from "../../profile/controls.ts";
import type { ControlOf } from "../../profile/kinds/all.ts";
import { BUTTON_REPLAY } from "./button.ts";
import { POT_REPLAY } from "./pot.ts";
import type { Replay } from "./replay.ts";

const REPLAYS: { [K in Input["kind"]]: Replay<ControlOf<K>> } = {
  button: BUTTON_REPLAY,
  pot: POT_REPLAY,
};

export function replayOf({ kind }: Input): Replay<Input> {
  return REPLAYS[kind];
}
