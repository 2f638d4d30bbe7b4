import { plainText } from "../../files/plain_text.ts";
import { type Json, member, stepsOf } from "../../template/tree.ts";
import type { Origin, ResolvedWidget } from "../../template/widgets.ts";
import { columns } from "./columns.ts";
import { brief } from "./diff.ts";

const describeOrigin = ({ scope, type }: Origin): string => type ? `${scope} ${type}` : scope;

export function renderWidget({ id, page, values, origins }: ResolvedWidget): string {
  const rows = Object.entries(origins).filter(([pointer]) =>
    !/^\/(id|type|subtype|page)$/.test(pointer)
  ).map(([pointer, origin]) => [
    stepsOf(pointer).join("."),
    brief(stepsOf(pointer).reduce<Json | undefined>(member, values), 40),
    describeOrigin(origin),
    origin.overrides
      ? `over ${
        origin.overrides.map((each) => `${brief(each.value, 20)} (${describeOrigin(each)})`).join(
          ", ",
        )
      }`
      : "",
  ]);
  const type = [values.type, values.subtype].filter(Boolean).join(":");
  return [
    plainText(`${id ?? "a widget"}: ${type}${page === undefined ? "" : ` on page ${page}`}`),
    ...columns(rows, "  "),
  ].join("\n");
}
