import type { FileKind } from "../files/file_kind.ts";
import { identityOf } from "../files/paths.ts";
import { readBytes } from "../files/read_file.ts";
import { adviceFor } from "../files/write_target.ts";
import { type Applied, applyGroove } from "../groove/apply.ts";
import { describeSettings } from "../groove/settings.ts";
import { type GrooveOptions, grooveReaders, settingsAmong } from "./options/groove_options.ts";
import { definedOf } from "./options/values.ts";
import { TEXT, verifyFiles, verifyOptions } from "./options/verify_options.ts";
import { LISTENER_READERS, type Listeners, writeAndTell } from "./output/listeners.ts";

/** Options for {@link grooveApply}. */
export interface GrooveApplyOptions extends GrooveOptions, Listeners {
  /** The file to write, which may be the one that is read. Without it, the notes are only counted. */
  out?: string;
}

/** What {@link grooveApply} gives. */
export interface GrooveApplied extends Omit<Applied, "bytes"> {
  version: 1;
  out?: string;
  /** The copy of what `out` was before. */
  backup?: string;
  /** In words. */
  settings: string;
}

const MIDI_FILE: FileKind = {
  name: "MIDI file",
  recognises(bytes) {
    const start = String.fromCharCode(...bytes.subarray(0, 12));
    return start.startsWith("MThd") || (start.startsWith("RIFF") && start.endsWith("RMID"));
  },
};

/**
 * `linecheck groove apply`: quantizes a MIDI file. `applyGroove` does the same to bytes.
 *
 * @throws {InputError} for a damaged file, bad settings, or if `out` is a file of another kind.
 * @example
 * ```ts
 * const { moved } = grooveApply("loose.mid", { swing: 58, out: "tight.mid" });
 * ```
 */
export function grooveApply(file: string, options: GrooveApplyOptions = {}): GrooveApplied {
  verifyFiles("grooveApply", file);
  verifyOptions("grooveApply", options, { ...grooveReaders(), ...LISTENER_READERS, out: TEXT });
  const { out, tracks, channels, notes } = options;

  const warnings: string[] = [];
  const settings = settingsAmong(options, (text) => warnings.push(text));
  const original = readBytes(file, "MIDI file");
  const { bytes, ...applied } = applyGroove(original, settings, {
    tracks,
    channels,
    notes,
    name: file,
  });
  warnings.push(...applied.warnings.map((text) => `${file}: ${text}`));

  let backup: string | undefined;
  if (out) {
    const kind = identityOf(out) === identityOf(file) ? undefined : MIDI_FILE;
    backup =
      writeAndTell([{ file: out, kind, bytes, advice: adviceFor("--out") }], options)[0].backup;
  }

  for (const text of warnings) options.onWarning?.(text);
  return {
    version: 1,
    ...definedOf({ out, backup }),
    settings: describeSettings(settings),
    ...applied,
    warnings,
  };
}
