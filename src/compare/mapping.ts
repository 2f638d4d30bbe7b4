import { count } from "../maths/wording.ts";
import type { Profile } from "../profile/profile.ts";
import type { Finding } from "../result/finding.ts";
import { type Address, describeAddress } from "../wire/address.ts";
import { ACCEPT, orPass } from "./pairs.ts";

function mappingOf({ controls, assemblies = [] }: Profile): Map<string, string> {
  return new Map([...controls, ...assemblies].map((each) => {
    const { sends, follows, pin, mode, on, active } = each as {
      sends?: Address;
      follows?: Address;
      pin?: string;
      mode?: string;
      on?: number;
      active?: string;
    };
    const address = sends ?? follows;
    return [
      each.id,
      [
        `${[mode, each.kind].filter(Boolean).join(" ")}${pin ? ` on ${pin}` : ""}`,
        active && `active ${active}`,
        address && describeAddress(address),
        on !== undefined && `on at ${on}`,
      ].filter(Boolean).join(", "),
    ];
  }));
}

export function mappings(before: Profile, after: Profile): Finding[] {
  const [was, is] = [before, after].map(mappingOf);
  return orPass(
    [...new Set([...was.keys(), ...is.keys()])].filter((id) => was.get(id) !== is.get(id)).map((
      control,
    ): Finding => ({
      control,
      status: was.has(control) ? "fail" : "marginal",
      message: `it was ${was.get(control) ?? "not there"}; it is ${is.get(control) ?? "gone"}`,
      mend: `Whatever is bound to it has to follow. ${ACCEPT}`,
    })),
    is.size,
    `the mapping of ${count(is.size, "control")} is as it was`,
  );
}
