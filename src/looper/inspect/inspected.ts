import type { Labels } from "../lpproj/labels.ts";
import type { LoopyAction, LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import type { Firing } from "./fire.ts";
import type { ProjectProblem } from "./problems.ts";

export interface InspectedObject extends Labels {
  id: number;
  type: string;
  /** By number: the bindings that its events set off, and those whose actions work it. */
  triggers: number[];
  targetOf: number[];
  /** The objects that name it, and under which key. */
  usedBy: { id: number; key: string }[];
}

export interface InspectedBinding extends Omit<LoopyBinding, "trigger" | "actions"> {
  /** As it is stored, and in words. */
  trigger: string;
  description: string;
  /** A gesture, or the event of an `object`. */
  on?: string;
  object?: number;
  message?: { kind: string; channel: number; number: number };
  actions: (LoopyAction & { description: string })[];
}

/** What `inspect` prints. */
export interface Inspection {
  project: string;
  build?: string;
  profiles: LoopyProject["profiles"];
  /** Before any filter. */
  totals: Record<"objects" | "bindings" | "problems", number>;
  /** The device that a profile was held against. */
  device?: string;
  assumptions: string[];
  objects: InspectedObject[];
  bindings: InspectedBinding[];
  problems: (ProjectProblem & { mend: string })[];
  fired: Firing[];
}
