import type { SchemaObject } from "ajv";
import type { Check } from "../checks/base/check.ts";
import { partialOf, PROFILE_SCHEMA } from "../profile/schema.ts";

/** A smaller schema is as short written out as referred to. */
const LEAST_SHARED_LENGTH = 100;

/** Keywords whose value is a schema, a list of them, or an object of them. */
const ONE = ["if", "then", "else", "items", "additionalProperties", "propertyNames"];
const LIST = ["allOf", "anyOf", "oneOf"];

function budgetSchema({ title, budget = {} }: Check): SchemaObject {
  const limits = Object.entries(budget).map(([name, { range, ...limit }]) => {
    return [name, { type: "number", minimum: range[0], maximum: range[1], ...limit }];
  });
  return {
    type: "object",
    description: title,
    properties: Object.fromEntries(limits),
    additionalProperties: false,
  };
}

/** A copy of a schema in which each schema directly within it is replaced. `name` is the nearest setting's. */
function mapWithin(
  schema: SchemaObject,
  name: string,
  replace: (within: SchemaObject, name: string) => SchemaObject,
): SchemaObject {
  const copy = { ...schema };
  for (const key of ONE) {
    if (typeof copy[key] === "object") copy[key] = replace(copy[key], name);
  }
  for (const key of LIST) {
    if (copy[key]) copy[key] = copy[key].map((each: SchemaObject) => replace(each, name));
  }
  if (copy.properties) {
    const entries = Object.entries<SchemaObject>(copy.properties);
    copy.properties = Object.fromEntries(entries.map(([key, each]) => [key, replace(each, key)]));
  }
  return copy;
}

/** Moves what a schema says more than once into its `definitions`. */
function withSharedDefinitions(root: SchemaObject): SchemaObject {
  const uses = new Map<string, number>();
  const countUses = (schema: SchemaObject): SchemaObject => {
    const text = JSON.stringify(schema);
    uses.set(text, (uses.get(text) ?? 0) + 1);
    return uses.get(text) === 1 ? mapWithin(schema, "", countUses) : schema;
  };
  countUses(root);

  const definitions: Record<string, SchemaObject> = {};
  const names = new Map<string, string>();
  const share = (schema: SchemaObject, setting: string): SchemaObject => {
    const text = JSON.stringify(schema);
    if (uses.get(text) === 1 || text.length < LEAST_SHARED_LENGTH) {
      return mapWithin(schema, setting, share);
    }

    if (!names.has(text)) {
      const definition = mapWithin(schema, setting, share);
      let name = setting;
      for (let copy = 2; Object.hasOwn(definitions, name); copy++) name = `${setting}-${copy}`;
      definitions[name] = definition;
      names.set(text, name);
    }
    return { $ref: `#/definitions/${names.get(text)}` };
  };
  return { ...mapWithin(root, "profile", share), definitions };
}

/** What `partialOf` leaves out of a schema: the settings that must be there, at any depth. */
function requirementsOf(schema: SchemaObject): SchemaObject | undefined {
  const { required, oneOf, properties = {}, additionalProperties, allOf = [] } = schema;
  const found: SchemaObject = {};

  if (required?.length) found.required = required;
  if (oneOf) found.oneOf = oneOf;
  if (schema.if) Object.assign(found, { if: schema.if, then: schema.then, else: schema.else });

  for (const [key, setting] of Object.entries<SchemaObject>(properties)) {
    const within = requirementsOf(setting);
    if (within) found.properties = { ...found.properties, [key]: within };
  }

  const ofEach = additionalProperties && requirementsOf(additionalProperties);
  if (ofEach) found.additionalProperties = ofEach;
  if (allOf.length) {
    found.allOf = allOf.map((each: SchemaObject) => ({
      if: each.if,
      then: requirementsOf(each.then),
    }));
  }
  return Object.keys(found).length ? found : undefined;
}

/** A null takes an inherited setting away, so a profile that inherits nothing can have none. */
const NO_NULL = {
  not: { type: "null" },

  additionalProperties: { $ref: "#/definitions/no-null" },
};

/**
 * The profile's schema for editors, with the budgets of some checks spelt out. Each setting is
 * described once, as a file that extends another may give it; a file that stands alone must also be whole.
 */
export function publishedSchema(checks: readonly Check[]): SchemaObject {
  const whole = structuredClone(PROFILE_SCHEMA);
  const budgets = checks.filter(({ budget }) => budget).map((
    check,
  ) => [check.id, budgetSchema(check)]);
  whole.properties.budgets.properties = Object.fromEntries(budgets);

  const schema = withSharedDefinitions({
    ...partialOf(whole),
    if: { anyOf: [{ required: ["extends"] }, { required: ["defaults"] }] },
    else: { allOf: [NO_NULL.additionalProperties, requirementsOf(whole)] },
  });
  schema.definitions["no-null"] = NO_NULL;
  return JSON.parse(JSON.stringify(schema));
}
