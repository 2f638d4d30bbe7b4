import { basename } from "node:path";
import { inspectProject } from "../looper/inspect/inspection.ts";
import type { LoopyProject } from "../looper/lpproj/project.ts";
import { groupBy } from "../maths/ordered.ts";
import { count } from "../maths/wording.ts";
import { asHeard } from "../profile/as_heard.ts";
import type { Profile } from "../profile/profile.ts";
import { type Finding, plainResult } from "../result/finding.ts";
import type { CheckResult } from "../result/result.ts";

/** These can stop a set. What was left behind by a deleted widget does no harm, and is not listed. */
const GRAVE = ["loop", "damaged-object"];

export const projectName = ({ file }: LoopyProject): string => basename(file);

/** A project's problems, and how it fits each controller that plays it, as results of a run. */
export function projectResults(project: LoopyProject, profiles: Profile[]): CheckResult[] {
  const { problems, bindings, totals } = inspectProject(project);
  const played = new Set(
    bindings.filter(({ source, isActive }) => isActive && source === "midi").map(({ number }) =>
      number
    ),
  );
  const findings = [
    ...groupBy(problems.filter(({ kind }) => kind !== "missing-trigger"), ({ kind }) => kind),
  ].map(([kind, all]): Finding => {
    const grave = all.find((each) =>
      GRAVE.includes(kind) ||
      (kind === "missing-target" && each.bindings.some((number) => played.has(number)))
    );
    return {
      control: kind,
      status: grave ? "fail" : "marginal",
      message: `${(grave ?? all[0]).message}${
        all.length > 1 ? `; and ${all.length - 1} more like it` : ""
      }`,
      mend: all[0].mend,
      measurements: { count: all.length },
    };
  });
  const fits = profiles.flatMap((profile): Finding[] => {
    const controller = asHeard(profile);
    const unbound = inspectProject(project, { controller }).problems.filter(({ kind }) =>
      kind === "unbound-control"
    );
    const controls = controller.controls.length;
    if (!controls) return [];
    if (unbound.length === controls) {
      return [{
        control: profile.name,
        status: "skip",
        message: "not measured: nothing of this controller is bound in it",
      }];
    }
    return [
      unbound.length
        ? {
          control: profile.name,
          status: "marginal",
          message: `${unbound[0].message}${
            unbound.length > 1 ? `; and ${unbound.length - 1} more like it` : ""
          }`,
          mend: unbound[0].mend,
        }
        : {
          control: profile.name,
          status: "pass",
          message: `all ${count(controls, "control")} are bound`,
        },
    ];
  });
  const clean: Finding = {
    status: "pass",
    message: `no fault in ${count(totals.bindings, "binding")}`,
  };
  return [
    ...(findings.length ? findings : [clean]).map((each) =>
      plainResult("project.bindings", projectName(project), each)
    ),
    ...fits.map((each) => plainResult("project.fit", projectName(project), each)),
  ];
}
