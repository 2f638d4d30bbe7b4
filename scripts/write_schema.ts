// Rewrites profile.schema.json from the profile's schema and the checks' budgets.

import { CHECKS } from "../src/checks/all.ts";
import { publishedSchema } from "../src/suite/published_schema.ts";

/** JSON in which whatever holds no object stands on one line. */
function format(value: unknown, indent = ""): string {
  const line = JSON.stringify(value);
  if (typeof value !== "object" || value === null || !line.slice(1).includes("{")) return line;

  const inner = `${indent}  `;
  const items = Object.entries(value).map(([key, each]) => {
    const name = Array.isArray(value) ? "" : `${JSON.stringify(key)}: `;
    return inner + name + format(each, inner);
  });
  return `${line[0]}\n${items.join(",\n")}\n${indent}${line.at(-1)}`;
}

const file = new URL("../profile.schema.json", import.meta.url);
Deno.writeTextFileSync(file, `${format(publishedSchema(CHECKS))}\n`);
