import { RIG, type ScriptDrive } from "./drive.ts";

/** How a script ended: by its own fault, or for want of something that the rig does not have. */
export interface Ending {
  cause: string;
  isLimit: boolean;
}

function lackOf(
  error: string,
  drive: ScriptDrive,
  isInStandIn: boolean,
  standInClasses: string[],
): string | undefined {
  const [, module] = /^ImportError: no module named '(.+)'/.exec(error) ??
    /^ImportError: can't import name (\S+)/.exec(error) ?? [];
  if (module && error.includes("no module")) {
    return drive.isCompiled(module)
      ? `it imports ${module}, which is in its folder only as .mpy. Put that library's .py source in lib/`
      : `it imports ${module}, which this rig has no stand-in for. If it is plain Python, put its source in lib/; otherwise use the bench rig`;
  }
  if (/^ValueError: incompatible \.mpy/.test(error)) {
    return "it imports a compiled .mpy library. Put that library's .py source in lib/";
  }
  if (/^MemoryError/.test(error)) {
    return "it has used up the interpreter's memory, which is freed only at a restart";
  }
  const [, owner] = /^AttributeError: (?:type object )?'?(\w+)/.exec(error) ?? [];
  const isOurs = module || owner === "module" || standInClasses.includes(owner) ||
    (isInStandIn && /^NotImplementedError/.test(error));
  return isOurs
    ? `${error}. Unless that is a slip, it is something that this rig does not model`
    : undefined;
}

/** Reads a Python traceback: the last line of the script's own that it passed, and the error. */
export function endingOf(traceback: string, drive: ScriptDrive, standInClasses: string[]): Ending {
  const frames = [...traceback.matchAll(/^ {2}File "(.*)", line (\d+).*\n/gm)];
  const isStandIn = ([, file]: RegExpExecArray): boolean =>
    file.startsWith(RIG) || file === "<stdin>";
  const [, file, line] = frames.findLast((frame) => !isStandIn(frame)) ?? [];
  const last = frames.at(-1);
  const error = traceback.slice(last ? last.index + last[0].length : 0).trim().slice(0, 300)
    .replace(/:$/, "");
  const place = file ? `${file.replace(/^\/+/, "")}:${line}: ` : "";
  const lack = lackOf(error, drive, last !== undefined && isStandIn(last), standInClasses);
  return { cause: place + (lack ?? error), isLimit: lack !== undefined };
}
