// How a controller and a project fit each other.

import { type Address, describeAddress, partsOf, sameAddress } from "../../wire/address.ts";
import type { LoopyProject } from "../lpproj/project.ts";
import type { Trigger } from "../lpproj/trigger.ts";
import type { HeardControl } from "./controller.ts";
import { describeBinding, problemOf, type ProjectProblem } from "./problems.ts";

type MessageTrigger = Extract<Trigger, { kind: "message" }>;

function addressesOf({ address, also }: HeardControl): Address[] {
  return [address, ...also].flatMap(partsOf);
}

/** Why a control cannot make a trigger that is on its own message. */
function inability(
  control: HeardControl,
  { gesture, value, address }: MessageTrigger,
): string | undefined {
  const { id, switching } = control;
  if (!switching || !sameAddress(control.address, address)) return undefined;

  const { mode, on, off } = switching;
  if (value !== undefined && on !== undefined && value !== on && value !== off) {
    return `${id} sends the value ${on}`;
  }
  if (gesture !== "hold" && gesture !== "release") return undefined;
  if (off !== 0) return `${id} sends ${off} for off, and not 0`;
  return mode === "trigger" || (gesture === "hold" && mode !== "momentary")
    ? `${id} is a ${mode} button`
    : undefined;
}

/** The controls that nothing is bound to, and the device's bindings that no control sends. */
export function misfits(
  project: LoopyProject,
  controls: HeardControl[],
  deviceId: string | undefined,
): ProjectProblem[] {
  const bound = project.bindings.flatMap((binding) =>
    binding.isActive && binding.deviceId === deviceId && binding.trigger.kind === "message"
      ? [{ binding, trigger: binding.trigger }]
      : []
  );
  const unbound = controls.filter((control) =>
    !addressesOf(control).some((own) =>
      bound.some(({ trigger }) => sameAddress(own, trigger.address))
    )
  ).map((control) => {
    const own = control.address;
    const near = bound.find(({ trigger: { address } }) =>
      sameAddress(address, { ...own, channel: address.channel })
    )?.trigger.address;
    const message = `${control.id} ${control.does} ${
      describeAddress(own)
    }, and nothing is bound to that${near ? `; it is on channel ${near.channel}` : ""}`;
    return { ...problemOf("unbound-control", [], message), control: control.id };
  });
  const unsent = bound.flatMap(({ binding, trigger }) => {
    const reasons = controls.filter(({ does }) => does === "sends").filter((control) =>
      addressesOf(control).some((own) => sameAddress(own, trigger.address))
    )
      .map((control) => inability(control, trigger));
    if (reasons.includes(undefined)) return [];
    return [
      problemOf(
        "unsent-binding",
        [binding],
        `no control sends ${describeBinding(project, binding)}${
          reasons.length ? `: ${reasons[0]}` : ""
        }`,
      ),
    ];
  });
  return [...unbound, ...unsent];
}
