import { escapeMarkup } from "../../files/plain_text.ts";

/** HTML that is safe as it stands. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (part === false || part === undefined) return "";
  return typeof part === "object" ? part.map(render).join("") : escapeMarkup(String(part));
}

/** A template tag that escapes everything put into it, except {@link Markup}. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.reduce((all, text, index) => all + render(parts[index - 1]) + text));
}
