import { XMLValidator } from "fast-xml-parser";
import { InputError } from "./input_error.ts";
import { decodeText } from "./read_file.ts";

/** The text of an XML file. @throws {InputError} with the line, unless it is well-formed. */
export function xmlText(bytes: Uint8Array, file: string, mend: string): string {
  const text = decodeText(bytes, file).trimStart();
  const valid = XMLValidator.validate(text);
  if (valid === true) return text;
  throw new InputError({
    file,
    line: valid.err.line,
    cause: `bad XML: ${valid.err.msg.slice(0, 200)}`,
    mend,
  });
}
