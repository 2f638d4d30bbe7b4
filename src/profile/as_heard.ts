import type { Controller, HeardControl } from "../looper/inspect/controller.ts";
import type { Address } from "../wire/address.ts";
import { allControls, assembliesOf, sentBy } from "./controls.ts";
import { kindOf } from "./kinds/all.ts";
import { inBank } from "./kinds/bank.ts";
import type { Profile } from "./profile.ts";

/** A profile as a looper sees it: controls that send or follow messages, in any of their banks. */
export function asHeard(profile: Profile): Controller {
  const banks = assembliesOf(profile, "bank");
  const inEveryBank = (id: string, address: Address): Address[] =>
    banks.filter(({ controls }) => controls.includes(id)).flatMap((bank) =>
      Array.from({ length: bank.count }, (_, index) => inBank(bank, address, index))
    );

  const controls = allControls(profile).flatMap((control): HeardControl[] => {
    const { id } = control;
    const { followed, switching } = kindOf(control);
    const [address, ...more] = sentBy(control);
    if (!address) {
      return followed ? [{ id, does: "follows", address: followed(control), also: [] }] : [];
    }

    const declared = "also" in control ? control.also : [];
    const also = [...more, ...declared, ...inEveryBank(id, address)];
    return [{ id, does: "sends", address, also, switching: switching?.(control) }];
  });
  return { controls, looper: profile.looper };
}
