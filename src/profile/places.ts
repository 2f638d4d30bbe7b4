// Where a profile's settings were written. It is apart from the loader, which workers have no use for.

import type { Document, Path } from "../files/document.ts";
import { InputError, type Place } from "../files/input_error.ts";
import type { Profile } from "./profile.ts";

const documents = new WeakMap<Profile, Pick<Document, "placeOf">>();

export function rememberPlaces(profile: Profile, document: Pick<Document, "placeOf">): void {
  documents.set(profile, document);
}

/** Where a setting stands in a profile's file. */
export function placeIn(profile: Profile, path: Path): Place {
  return documents.get(profile)?.placeOf(path) ?? { file: profile.file };
}

/** An error about a setting, for faults that show only once the rig or the checks are known. */
export function profileError(
  profile: Profile,
  path: Path,
  cause: string,
  mend: string,
): InputError {
  return new InputError({ ...placeIn(profile, path), cause, mend });
}
