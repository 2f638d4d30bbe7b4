import type { Place } from "../files/input_error.ts";
import { composeProfile } from "../profile/inherit.ts";
import { loadProfile } from "../profile/load.ts";
import type { Profile } from "../profile/profile.ts";
import { leavesOf } from "../template/layers.ts";
import type { Json } from "../template/tree.ts";
import { verifyFiles } from "./options/verify_options.ts";

/** Where one value of a profile was written. */
export interface ValueOrigin extends Place {
  value: Json;
  /** It comes from the `defaults` for its kind of control. */
  isDefault: boolean;
}

/** What {@link profile} gives. */
export interface ProfileView {
  version: 1;
  profile: Profile;
  /** By the JSON pointer of each value. */
  origins: Record<string, ValueOrigin>;
}

/**
 * `linecheck profile`: a profile with all that it inherits, and where each value came from.
 *
 * @throws {InputError} with the file, line, cause and mend.
 * @example
 * ```ts
 * console.log(profile("left.yaml").origins["/controls/drums/pin"].file);
 * ```
 */
export function profile(file: string): ProfileView {
  verifyFiles("profile", file);
  const resolved = loadProfile(file);
  const origins = leavesOf(composeProfile(file).layered!).map(
    ([pointer, { value, source, at }]) => {
      return [pointer, { value, ...source.placeOf(at), isDefault: at[0] === "defaults" }];
    },
  );
  return { version: 1, profile: resolved, origins: Object.fromEntries(origins) };
}
