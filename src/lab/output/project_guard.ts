import { sep } from "node:path";
import { InputError } from "../../files/input_error.ts";
import { identityOf, isFolder } from "../../files/paths.ts";
import { isProject } from "../../looper/lpproj/container.ts";

/** @throws {InputError} if a report would go over a project or another input, or into a project that is a folder. */
export function refuseReportIn(output: string, inputs: readonly string[]): void {
  const place = identityOf(output) + sep;
  const input = inputs.find((each) => {
    const isPlainFolder = !isProject(each) &&
      isFolder(each);
    return !isPlainFolder && place.startsWith(identityOf(each) + sep);
  });
  if (!input) return;

  throw new InputError({
    file: output,
    cause: `this would write to ${input}`,
    mend: "Send the report elsewhere.",
  });
}
