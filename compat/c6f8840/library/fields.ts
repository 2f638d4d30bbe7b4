// The fields and values of c6f8840's types that the other files have no use for. Only `deno check`
// has anything to do here: it fails if one of them is gone.

import type {
  Address,
  Button,
  Capability,
  Check,
  CheckResult,
  Finding,
  Led,
  Malformed,
  Plan,
  Pot,
  Profile,
  RigInfo,
  Run,
  Status,
  Trace,
  Verdict,
} from "../../../src/mod.ts";

/** `Some` must be among `All`. */
type Among<All, Some extends All> = Some;

export type Fields = [
  Among<keyof Button, "on" | "group" | "isSpare">,
  Among<keyof Pot, "curve" | "group" | "isSpare">,
  Among<keyof Led, "colors" | "styles" | "isSafe" | "group" | "isSpare">,
  Among<keyof Profile, "extends" | "assemblies" | "parts" | "link" | "quantizer" | "looper">,
  Among<keyof Profile, "scenarios" | "names" | "isLearned" | "startupMs">,
  Among<keyof Plan, "follows" | "keepsOn" | "isEcho" | "prompt">,
  Among<keyof Check, "id" | "title" | "needs" | "each" | "triesSpares" | "budget">,
  Among<keyof Check, "run" | "byHand" | "appliesTo">,
  Among<keyof Finding, "groove" | "golden">,
  Among<keyof CheckResult, "check" | "control" | "device" | "mend" | "clues" | "measurements">,
  Among<keyof CheckResult, "margin" | "chart" | "evidence" | "groove" | "golden">,
  Among<keyof Run, "notes" | "projects" | "shard">,
  Among<keyof NonNullable<RigInfo["firmware"]>, "path" | "sha256" | "bytes">,
];

export type Values = [
  Among<Address["kind"], "note" | "cc" | "program" | "cc14" | "nrpn" | "pitchBend">,
  Among<Button["mode"], "momentary" | "latched" | "latching" | "trigger">,
  Among<Button["pull"], "auto" | "internal">,
  Among<Capability, "lights" | "echo" | "overruns">,
  Among<RigInfo["timing"], "emulated" | "modelled" | "measured">,
  Among<Status, "pass" | "marginal" | "fail" | "skip" | "error">,
  Among<Verdict, "pass" | "fail" | "skip" | "error">,
  Among<Trace["answer"], "yes" | "no" | "skip" | "nobody">,
  Among<Malformed["problem"], "oversized">,
  Among<
    NonNullable<CheckResult["chart"]>["kind"],
    "lines" | "grid" | "picture" | "latency" | "transfer" | "groove"
  >,
];
