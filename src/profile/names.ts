import type { SchemaObject } from "ajv";
import { object } from "./syntax/schema_parts.ts";

/** Templates for the names of a run's folder and of a capture. */
export type Names = Partial<Record<"report" | "capture", string>>;

export const NAME_PATTERN = /^(?:[^{}]|\{(?:device|project|date|time|take)\})+$/;
export const NAME_ADVICE =
  'A name may hold {device}, {project}, {date}, {time} and {take}, as in "{device}-{date}-{take}".';

const template = {
  type: "string",
  maxLength: 200,
  pattern: NAME_PATTERN.source,
  description: NAME_ADVICE,
};

export const NAMES: SchemaObject = object(
  'How to name what is written, as in { "report": "{device}-{take}" }.',
  {
    report: template,
    capture: template,
  },
);
