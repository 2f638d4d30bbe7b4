import { InputError } from "../files/input_error.ts";
import { mergeTemplate } from "../template/merge_template.ts";
import type { JsonObject } from "../template/tree.ts";
import { resolveWidgets } from "../template/widgets.ts";
import { type Fields, type GoldenKind, listOf } from "./kind.ts";

const OBJECT = { type: "object", description: "Give an object." };

/** The merged project, and the paths of the conflicts in any order. */
export const merge: GoldenKind = {
  inputs: { base: OBJECT, template: OBJECT, project: OBJECT },
  outputs: { merged: OBJECT, conflicts: listOf({ type: "string" }) },
  isDerived: true,
  // A subject may also answer as `template merge --json` does, with an object for each conflict.
  normal: (answer) =>
    Array.isArray(answer.conflicts)
      ? { ...answer, conflicts: answer.conflicts.map((each) => each?.path ?? each).sort() }
      : answer,
  reference(input) {
    const { base, template, project } = input as Record<string, JsonObject>;
    const { merged, conflicts } = mergeTemplate(base, template, project);
    return { merged, conflicts };
  },
};

function resolved(input: Fields): Fields {
  const widgets = resolveWidgets(input.project as JsonObject, input.global as JsonObject).map(
    ({ values, origins }) => {
      const from = Object.entries(origins).filter(([, { scope }]) => scope !== "instance");
      return {
        values,
        from: Object.fromEntries(
          from.map(([pointer, { scope, type }]) => [pointer, `${scope} ${type}`]),
        ),
      };
    },
  );
  return { widgets };
}

/** Each widget's values, and the origin of those that are not its own. */
export const defaults: GoldenKind = {
  inputs: { global: OBJECT, project: OBJECT },
  outputs: { widgets: listOf({ ...OBJECT, required: ["values", "from"] }) },
  isDerived: true,
  contradiction(input) {
    try {
      return void resolved(input);
    } catch (error) {
      if (error instanceof InputError) return error.problems[0].cause;
      throw error;
    }
  },
  reference: resolved,
};
