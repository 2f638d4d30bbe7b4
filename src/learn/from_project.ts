import { basename } from "node:path";
import { InputError } from "../files/input_error.ts";
import { deviceFor } from "../looper/lpproj/devices.ts";
import { type LoopyAction, type LoopyProject, titleOf } from "../looper/lpproj/project.ts";
import { describeLoopyAction, widgetEventOf } from "../looper/lpproj/setup_of.ts";
import { groupBy } from "../maths/ordered.ts";
import { some } from "../maths/wording.ts";
import { writtenMessage } from "../profile/syntax/message.ts";
import { type Draft, idFrom } from "./base/draft.ts";

/** A binding does not say what sends it. An action that sets a value, and to no constant, is taken for a pot's. */
function followsAValue(action: LoopyAction): boolean {
  return (widgetEventOf(action) === "Value" ||
    /parameter|volume|tempo|adjust/i.test(action.identifier)) && !action.parameters.Action;
}

/** The controls that a Loopy Pro project's bindings imply for one device. @throws {InputError} */
export function draftFromProject(project: LoopyProject, wanted?: string): Draft {
  const bound = project.bindings.flatMap((binding) =>
    binding.source === "midi" && binding.trigger.kind === "message"
      ? [{ ...binding, trigger: binding.trigger }]
      : []
  );
  const devices = [...groupBy(bound, ({ deviceId }) => deviceId)].sort(([, a], [, b]) =>
    b.length - a.length
  );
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
  const others = devices.filter(([id]) => id !== chosen).map(([, [{ device }]]) => `"${device}"`);
  const controls = [...groupBy(own, ({ trigger }) => JSON.stringify(trigger.address)).values()].map(
    (bindings) => {
      const { address } = bindings[0].trigger;
      const actions = bindings.flatMap((each) => each.actions);
      const isPot = address.kind === "pitchBend" ||
        (address.kind === "cc" && bindings.every(({ trigger }) => trigger.gesture === "value") &&
          actions.some(followsAValue));
      const target = actions.find(({ target }) => target !== undefined)?.target;
      return {
        id: idFrom(
          target === undefined
            ? actions[0]?.identifier ?? ""
            : titleOf(project, target).replace(/ ?#\d+$/, ""),
        ),
        entry: { kind: isPot ? "pot" : "button", sends: writtenMessage(address) },
        comment: some(
          bindings.flatMap(({ trigger, actions }) =>
            actions.map((action) => `${trigger.gesture}: ${describeLoopyAction(project, action)}`)
          ),
        ),
      };
    },
  );
  return {
    name: own[0].device,
    notes: [
      `Learned from the bindings of "${own[0].device}" in ${
        basename(project.file)
      }. A binding does not say whether a button or a pot sends it, nor whether there is a light: check each kind.`,
      ...others.length
        ? [`The project also binds ${some(others, 8)}: choose one with --device.`]
        : [],
    ],
    rigs: { bench: { kind: "bench", midi: own[0].device } },
    controls,
  };
}
