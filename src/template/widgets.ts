import type { SchemaObject } from "ajv";
import type { Path } from "../files/document.ts";
import { InputError } from "../files/input_error.ts";
import { suggest } from "../files/suggest.ts";
import { type Source, validate } from "../files/validate.ts";
import { type Layer, type Layered, leavesOf, overlay } from "./layers.ts";
import type { Id, Json, JsonObject } from "./tree.ts";

export type Scope = "global" | "project" | "page" | "instance";

/** Where a value came from. `type` is the key of the defaults: "button", or "button:transport". */
export interface Origin {
  scope: Scope;
  type?: string;
}

/** A widget with its defaults filled in. */
export interface ResolvedWidget {
  id?: Id;
  /** The id of its page. */
  page?: Id;
  values: JsonObject;
  /** For each single value, by its JSON Pointer: its origin, and what it overrides, the nearest first. */
  origins: Record<string, Origin & { overrides?: (Origin & { value: Json })[] }>;
}

type Defaults = Record<string, JsonObject>;
type Widget = JsonObject & { id?: Id; type: string; subtype?: string | null; page?: Id };
type Page = { id?: Id; defaults?: Defaults | null; widgets?: Widget[] | null };
type Project = Page & { pages?: Page[] | null; layout?: Page & { pages?: Page[] | null } };

type DefaultsByType = Map<string, JsonObject>;
/** The defaults that apply to a widget, the lowest first. */
type Scopes = [Scope, DefaultsByType][];
type IndexedPage = Page & { byType: DefaultsByType };

const DEFAULTS: SchemaObject = {
  type: ["object", "null"],
  description:
    'Defaults are by type, or type and subtype: { "button": { … }, "button:transport": { … } }.',
  additionalProperties: {
    type: "object",
    description: 'Give the values, as in { "color": "red" }.',
  },
};
const WIDGETS: SchemaObject = {
  type: ["array", "null"],
  description: "Widgets are a list.",
  items: {
    type: "object",
    description: 'A widget is an object, as in { "id": "play", "type": "button" }.',
    properties: {
      type: { type: "string", description: 'Its type is text, such as "button".' },
      subtype: {
        type: ["string", "null"],
        description: 'Its subtype is text, such as "transport".',
      },
    },
    required: ["type"],
  },
};
const PAGE = {
  type: "object",
  description: "A page is an object.",
  properties: { defaults: DEFAULTS, widgets: WIDGETS },
};
const PAGES = { type: ["array", "null"], description: "Pages are a list.", items: PAGE };
const PROJECT: SchemaObject = {
  type: "object",
  description: "A project is an object: see docs/templates.md.",
  properties: {
    ...PAGE.properties,
    pages: PAGES,
    layout: { properties: { widgets: WIDGETS, pages: PAGES } },
  },
};
const GLOBAL: SchemaObject = {
  type: "object",
  description: 'A file of global defaults is { "version": 1, "defaults": { "button": { … } } }.',
  properties: {
    version: { const: 1, description: "This linecheck reads defaults of version 1." },
    defaults: DEFAULTS,
  },
  required: ["defaults"],
};

/** "Button: Transport" and "button:transport" are one key. */
const normal = (type: string): string =>
  type.split(":").map((part) => part.trim().toLowerCase()).join(":");

/** What says which widget it is cannot be a default. */
const OWN = ["id", "type", "subtype", "page"];

function indexDefaults(
  defaults: Defaults | null | undefined,
  source: Source,
  at: Path,
): DefaultsByType {
  const byType: DefaultsByType = new Map();
  for (const [written, values] of Object.entries(defaults ?? {})) {
    const refuse = (cause: string, mend: string): InputError =>
      new InputError({ ...source.placeOf([...at, "defaults", written]), cause, mend });

    const own = OWN.find((key) => Object.hasOwn(values, key));
    if (own) throw refuse(`"${own}" cannot be a default`, "Give it on each widget.");

    const type = normal(written);
    if (byType.has(type)) {
      throw refuse(`there are two sets of defaults for "${type}"`, "Join them.");
    }
    byType.set(type, values);
  }
  return byType;
}

function globalDefaults(document: Source | undefined): DefaultsByType {
  if (!document) return new Map();
  return indexDefaults(validate<Page>(document, GLOBAL).defaults, document, []);
}

function originOf({ source, overrides }: Layered<Origin>): ResolvedWidget["origins"][string] {
  if (!overrides.length) return { ...source };
  return {
    ...source,
    overrides: overrides.map(({ source, value }) => ({ ...source, value: value! })),
  };
}

function resolve(widget: Widget, scopes: Scopes, page?: Id): ResolvedWidget {
  const types = [normal(widget.type)];
  if (widget.subtype) types.push(normal(`${widget.type}:${widget.subtype}`));

  const layers = scopes.flatMap(([scope, defaults]) =>
    types.map((type): Layer<Origin> => ({
      value: defaults.get(type),
      source: { scope, type },
      at: [],
    }))
  );
  const layered = overlay([...layers, { value: widget, source: { scope: "instance" }, at: [] }])!;

  const origins = leavesOf(layered).map(([pointer, leaf]) => [pointer, originOf(leaf)]);
  return {
    ...(widget.id !== undefined && { id: widget.id }),
    ...(page !== undefined && { page }),
    values: layered.value as JsonObject,
    origins: Object.fromEntries(origins),
  };
}

/** {@link resolveWidgets} for documents whose errors can be given a line. */
export function resolveIn(document: Source, globalDocument?: Source): ResolvedWidget[] {
  const project = validate<Project>(document, PROJECT);
  const scopes: Scopes = [
    ["global", globalDefaults(globalDocument)],
    ["project", indexDefaults(project.defaults, document, [])],
  ];
  const scopesOn = (page: IndexedPage): Scopes => [...scopes, ["page", page.byType]];

  const holders: [Path, Project | undefined][] = [[[], project], [["layout"], project.layout]];
  const pages = holders.flatMap(([at, holder]) =>
    (holder?.pages ?? []).map((page, index): IndexedPage => ({
      ...page,
      byType: indexDefaults(page.defaults, document, [...at, "pages", index]),
    }))
  );
  const pagesById = new Map(pages.map((page) => [page.id, page]));

  const outsidePages = holders.flatMap(([at, holder]) =>
    (holder?.widgets ?? []).map((widget, index) => {
      if (widget.page === undefined || !pages.length) return resolve(widget, scopes, widget.page);

      const page = pagesById.get(widget.page);
      if (page) return resolve(widget, scopesOn(page), widget.page);
      throw new InputError({
        ...document.placeOf([...at, "widgets", index, "page"]),
        cause: `there is no page "${widget.page}"`,
        mend: suggest(String(widget.page), pages.map(({ id }) => String(id))),
      });
    })
  );

  const insidePages = pages.flatMap((page) =>
    (page.widgets ?? []).map((widget) => resolve(widget, scopesOn(page), page.id))
  );
  return insidePages.concat(outsidePages);
}

/**
 * Fills in every widget of a project from the defaults for its type and subtype. The instance counts
 * before its page, the page before the project, and the project before `global`.
 *
 * @param global defaults by type: `{ "button": { "color": "red" } }`.
 * @throws {InputError} for widgets or defaults of the wrong shape.
 */
export function resolveWidgets(project: JsonObject, global: JsonObject = {}): ResolvedWidget[] {
  return resolveIn({ value: project, placeOf: () => ({}) }, {
    value: { defaults: global },
    placeOf: () => ({}),
  });
}
