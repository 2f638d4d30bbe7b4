import { type Output, writeFiles, type Written } from "../../files/write_file.ts";
import { adviceFor, type Target } from "../../files/write_target.ts";
import { PAGE } from "../../report/html/parts.ts";
import { LISTENER, type Readers, TEXT } from "../options/verify_options.ts";

/** How a function that can write files tells of its doings. It prints nothing itself. */
export interface Listeners {
  /** Called with the files that have just been written, and the copies of what they replaced. */
  onWritten?(files: Written[]): void;
  /** Called with what the user should know, though nothing has failed. */
  onWarning?(text: string): void;
}

export const LISTENER_READERS: Readers<Listeners> = { onWritten: LISTENER, onWarning: LISTENER };

/** Writes some files, and tells of them. @throws {InputError} */
export function writeAndTell(outputs: Output[], { onWritten }: Listeners): Written[] {
  const written = writeFiles(outputs);
  if (written.length) onWritten?.(written);
  return written;
}

/** The page that `--html` names, as a list of none or one. */
export function pageTargets(html: string | undefined): Target[] {
  return html === undefined ? [] : [{ file: html, kind: PAGE, advice: adviceFor("--html") }];
}

/** Writes the page that `html` names, if it names one. @throws {InputError} */
export function writePage(options: PageOptions, render: () => string): void {
  writeAndTell(
    pageTargets(options.html).map((target) => ({ ...target, bytes: render() })),
    options,
  );
}

export const PAGE_READERS: Readers<PageOptions> = { ...LISTENER_READERS, html: TEXT };

/** The options of a function that can write its findings as a page. */
export interface PageOptions extends Listeners {
  /** Write the differences to this page. */
  html?: string;
}
