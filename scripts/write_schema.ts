// Rewrites profile.schema.json from the profile's schema and the checks' budgets.

import { CHECKS } from "../src/checks/all.ts";
import { publishedSchema } from "../src/profile/published_schema.ts";

const file = new URL("../profile.schema.json", import.meta.url);
Deno.writeTextFileSync(file, `${JSON.stringify(publishedSchema(CHECKS), null, 2)}\n`);
