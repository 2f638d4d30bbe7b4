import { basename } from "node:path";
import { InputError } from "../files/input_error.ts";
import { deviceFor } from "../looper/lpproj/devices.ts";
import {
  type LoopyAction,
  type LoopyBinding,
  type LoopyProject,
  titleOf,
} from "../looper/lpproj/project.ts";
import { describeLoopyAction, widgetEventOf } from "../looper/lpproj/setup_of.ts";
import { groupBy } from "../maths/ordered.ts";
import { some } from "../maths/wording.ts";
import { writtenMessage } from "../profile/syntax/message.ts";
import { type Draft, type DraftControl, idFrom } from "./base/draft.ts";

/** A binding to a message that a profile can name. */
type MessageBinding = LoopyBinding & { trigger: { kind: "message" } };

/** A binding does not say what sends it. An action that sets a value, and to no constant, is taken for a pot's. */
function followsAValue(action: LoopyAction): boolean {
  return (widgetEventOf(action) === "Value" ||
    /parameter|volume|tempo|adjust/i.test(action.identifier)) && !action.parameters.Action;
}

/** The control that works the bindings of one address, named for their first target. */
function controlFor(project: LoopyProject, bindings: MessageBinding[]): DraftControl {
  const { address } = bindings[0].trigger;
  const actions = bindings.flatMap((each) => each.actions);

  const setsAValue = bindings.every(({ trigger }) => trigger.gesture === "value") &&
    actions.some(followsAValue);
  const isPot = address.kind === "pitchBend" || (address.kind === "cc" && setsAValue);

  const target = actions.find(({ target }) => target !== undefined)?.target;
  const name = target === undefined
    ? actions[0]?.identifier ?? ""
    : titleOf(project, target).replace(/ ?#\d+$/, "");

  const descriptions = bindings.flatMap(({ trigger, actions }) =>
    actions.map((action) => `${trigger.gesture}: ${describeLoopyAction(project, action)}`)
  );
  return {
    id: idFrom(name),
    entry: { kind: isPot ? "pot" : "button", sends: writtenMessage(address) },
    comment: some(descriptions),
  };
}

function notesOn(file: string, device: string, otherDevices: string[]): string[] {
  const notes = [
    `Learned from the bindings of "${device}" in ${basename(file)}. A binding does not say ` +
    "whether a button or a pot sends it, nor whether there is a light: check each kind.",
  ];
  if (otherDevices.length) {
    const quoted = otherDevices.map((name) => `"${name}"`);
    notes.push(`The project also binds ${some(quoted, 8)}: choose one with --device.`);
  }
  return notes;
}

/** The controls that a Loopy Pro project's bindings imply for one device. @throws {InputError} */
export function draftFromProject(project: LoopyProject, wanted?: string): Draft {
  const bound = project.bindings.filter((binding): binding is MessageBinding =>
    binding.source === "midi" && binding.trigger.kind === "message"
  );
  const devices = [...groupBy(bound, ({ deviceId }) => deviceId)]
    .sort(([, a], [, b]) => b.length - a.length);
  if (!devices.length) {
    throw new InputError({
      file: project.file,
      cause: "this project has no MIDI binding",
      mend:
        "A global profile is not stored in a project: move its bindings into the project's own.",
    });
  }

  const chosen = wanted ? deviceFor(project, [], wanted).id : devices[0][0];
  const own = bound.filter(({ deviceId }) => deviceId === chosen);
  if (!own.length) {
    throw new InputError({
      file: project.file,
      cause: `no note or controller of "${wanted}" is bound`,
      mend: "Name another device.",
    });
  }

  const { device } = own[0];
  const otherDevices = devices.filter(([id]) => id !== chosen).map(([, [first]]) => first.device);
  const byAddress = groupBy(own, ({ trigger }) => JSON.stringify(trigger.address));
  return {
    name: device,
    notes: notesOn(project.file, device, otherDevices),
    rigs: { bench: { kind: "bench", midi: device } },
    controls: [...byAddress.values()].map((bindings) => controlFor(project, bindings)),
  };
}
