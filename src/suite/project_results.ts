import { basename } from "node:path";
import type { Inspection } from "../looper/inspect/inspected.ts";
import { inspectProject } from "../looper/inspect/inspection.ts";
import type { LoopyProject } from "../looper/lpproj/project.ts";
import { groupBy } from "../maths/ordered.ts";
import { count } from "../maths/wording.ts";
import { asHeard } from "../profile/as_heard.ts";
import type { Profile } from "../profile/profile.ts";
import { type Finding, notMeasured, plainResult } from "../result/finding.ts";
import type { CheckResult } from "../result/result.ts";

/** These can stop a set. What was left behind by a deleted widget does no harm, and is not listed. */
const FAILING_KINDS = ["loop", "damaged-object"];

type Problem = Inspection["problems"][number];

export const projectName = ({ file }: LoopyProject): string => basename(file);

/** One problem's message, for all of its kind. */
function describeAlike({ message }: Problem, alike: Problem[]): string {
  return alike.length > 1 ? `${message}; and ${alike.length - 1} more like it` : message;
}

/** A finding for each kind of problem, or else a pass. */
function bindingFindings({ problems, bindings, totals }: Inspection): Finding[] {
  const listed = problems.filter(({ kind }) => kind !== "missing-trigger");
  if (!listed.length) {
    return [{ status: "pass", message: `no fault in ${count(totals.bindings, "binding")}` }];
  }

  const played = bindings.filter(({ source, isActive }) => isActive && source === "midi");
  const playedNumbers = new Set(played.map(({ number }) => number));
  const isFailure = ({ kind, bindings }: Problem): boolean =>
    FAILING_KINDS.includes(kind) ||
    (kind === "missing-target" && bindings.some((number) => playedNumbers.has(number)));

  return [...groupBy(listed, ({ kind }) => kind)].map(([kind, alike]) => {
    const failure = alike.find(isFailure);
    return {
      control: kind,
      status: failure ? "fail" : "marginal",
      message: describeAlike(failure ?? alike[0], alike),
      mend: alike[0].mend,
      measurements: { count: alike.length },
    };
  });
}

/** Whether the project binds all of a controller. Nothing, for one with no controls. */
function fitFinding(project: LoopyProject, profile: Profile): Finding | undefined {
  const controller = asHeard(profile);
  const { problems } = inspectProject(project, { controller });
  const unbound = problems.filter(({ kind }) => kind === "unbound-control");

  const controlCount = controller.controls.length;
  if (!controlCount) return undefined;

  const control = profile.name;
  if (unbound.length === controlCount) {
    return { control, ...notMeasured("nothing of this controller is bound in it") };
  }
  if (unbound.length) {
    const [first] = unbound;
    return {
      control,
      status: "marginal",
      message: describeAlike(first, unbound),
      mend: first.mend,
    };
  }

  const message = controlCount === 1
    ? "its one control is bound"
    : `all ${count(controlCount, "control")} are bound`;
  return { control, status: "pass", message };
}

/** A project's problems, and how it fits each controller that plays it, as results of a run. */
export function projectResults(project: LoopyProject, profiles: Profile[]): CheckResult[] {
  const name = projectName(project);
  const findings = bindingFindings(inspectProject(project));
  const fits = profiles.flatMap((profile) => fitFinding(project, profile) ?? []);

  return [
    ...findings.map((finding) => plainResult("project.bindings", name, finding)),
    ...fits.map((finding) => plainResult("project.fit", name, finding)),
  ];
}
