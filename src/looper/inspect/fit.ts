// How a controller and a project fit each other.

import { type Address, describeAddress, partsOf, sameAddress } from "../../wire/address.ts";
import type { LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import type { MessageTrigger } from "../lpproj/trigger.ts";
import type { HeardControl } from "./controller.ts";
import { describeBinding, problemOf, type ProjectProblem } from "./problems.ts";

type MessageBinding = LoopyBinding & { trigger: MessageTrigger };

function hasMessage(binding: LoopyBinding): binding is MessageBinding {
  return binding.trigger.kind === "message";
}

function usesAddress({ address, also }: HeardControl, wanted: Address): boolean {
  return [address, ...also].flatMap(partsOf).some((own) => sameAddress(own, wanted));
}

/** Why a control cannot make a trigger that is on its own message. */
function whyCannotSend(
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

function unboundControl(control: HeardControl, bindings: MessageBinding[]): ProjectProblem[] {
  const bound = bindings.map(({ trigger }) => trigger.address);
  if (bound.some((address) => usesAddress(control, address))) return [];

  const { id, does, address: own } = control;
  const near = bound.find((address) => sameAddress(address, { ...own, channel: address.channel }));
  const hint = near ? `; it is on channel ${near.channel}` : "";
  const message = `${id} ${does} ${describeAddress(own)}, and nothing is bound to that${hint}`;
  return [{ ...problemOf("unbound-control", [], message), control: id }];
}

function unsentBinding(
  project: LoopyProject,
  binding: MessageBinding,
  controls: HeardControl[],
): ProjectProblem[] {
  const { trigger } = binding;
  const reasons = controls
    .filter((control) => control.does === "sends" && usesAddress(control, trigger.address))
    .map((control) => whyCannotSend(control, trigger));
  if (reasons.includes(undefined)) return [];

  const reason = reasons.length ? `: ${reasons[0]}` : "";
  const message = `no control sends ${describeBinding(project, binding)}${reason}`;
  return [problemOf("unsent-binding", [binding], message)];
}

/** The controls that nothing is bound to, and the device's bindings that no control sends. */
export function misfits(
  project: LoopyProject,
  controls: HeardControl[],
  deviceId: string | undefined,
): ProjectProblem[] {
  const bindings = project.bindings
    .filter((binding) => binding.isActive && binding.deviceId === deviceId)
    .filter(hasMessage);

  return [
    ...controls.flatMap((control) => unboundControl(control, bindings)),
    ...bindings.flatMap((binding) => unsentBinding(project, binding, controls)),
  ];
}
