/** A place in a file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
  /** In a binary file: bytes from its start. */
  offset?: number;
}

/** One thing wrong with what the user gave. */
export interface Problem extends Partial<Place> {
  cause: string;
  /** What to do about it. */
  mend: string;
}

function format({ file, line, column, offset, cause, mend }: Problem): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  const at = offset === undefined ? "" : `at offset ${offset}: `;
  return `${place && `${place}: `}${at}${cause}\n  ${mend}`;
}

/** Bad arguments or a bad file. The command prints the message alone and exits with 2. */
export class InputError extends Error {
  override name = "InputError";
  readonly problems: readonly Problem[];

  constructor(...problems: Problem[]) {
    super(problems.map(format).join("\n"));
    this.problems = problems;
  }
}
