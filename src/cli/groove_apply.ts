import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { GrooveApplied } from "../lab/groove_apply.ts";
import { count } from "../maths/wording.ts";
import { filled, withJson } from "./terminal/flags.ts";
import { respelt, withSettings } from "./terminal/groove_flags.ts";
import { Printer } from "./terminal/output.ts";

function describe({ out, backup, settings, notes, moved, accented }: GrooveApplied): string {
  const accents = accented ? `, ${accented} with a new velocity` : "";
  const kept = backup ? `; the original is ${backup}` : "";
  return plainText(
    `${out}: ${moved} of ${count(notes, "note")} moved${accents} (${settings})${kept}`,
  );
}

export function addGrooveApply(parent: Command): void {
  const command = parent.command("apply")
    .description("quantize a MIDI file")
    .argument("<in.mid>")
    .requiredOption("--out <out.mid>", "the file to write", filled);

  withJson(withSettings(command)).action(async (file, flags) => {
    const { grooveApply } = await import("../lab/groove_apply.ts");

    const printer = new Printer(flags);
    const applied = grooveApply(file, { ...respelt(flags), ...printer.listeners });
    printer.outcome(applied, describe(applied));
  });
}
