import { addAnalyze } from "./analyze.ts";
import { addCheck } from "./check.ts";
import { addCompare } from "./compare.ts";
import { addConform } from "./conform.ts";
import { addGrooveApply } from "./groove_apply.ts";
import { addGrooveExtract } from "./groove_extract.ts";
import { addGrooveList } from "./groove_list.ts";
import { addGrooveVerify } from "./groove_verify.ts";
import { addHistoryList } from "./history_list.ts";
import { addHistoryNames } from "./history_names.ts";
import { addHistoryPin } from "./history_pin.ts";
import { addHistoryRemove } from "./history_remove.ts";
import { addHistoryRerun } from "./history_rerun.ts";
import { addHistoryUnpin } from "./history_unpin.ts";
import { addInspect } from "./inspect.ts";
import { addLatency } from "./latency.ts";
import { addLearn } from "./learn.ts";
import { addMerge } from "./merge.ts";
import { addPorts } from "./ports.ts";
import { addProfile } from "./profile.ts";
import { addRecord } from "./record.ts";
import { addScenario } from "./scenario.ts";
import { addServe } from "./serve.ts";
import { addTemplateDrift } from "./template_drift.ts";
import { addTemplateLink } from "./template_link.ts";
import { addTemplateMerge } from "./template_merge.ts";
import { addTemplateRefresh } from "./template_refresh.ts";
import { addTemplateResolve } from "./template_resolve.ts";
import { addTemplateStatus } from "./template_status.ts";
import { addTemplateUnlink } from "./template_unlink.ts";
import type { AddCommand } from "./terminal/command.ts";

const GROOVE_HELP = `
Examples:
  linecheck groove apply loose.mid --out tight.mid --grid 1/16 --swing 58
  linecheck groove apply loose.mid --out funky.mid --groove funk --velocity 50 --channels 10
  linecheck groove verify loose.mid from-the-daw.mid --swing 58 --strength 80
  linecheck groove extract drummer.mid --out drummer.json`;

const TEMPLATE_HELP = `
Examples:
  linecheck template link master.json songs/*.json
  linecheck template status songs
  linecheck template refresh songs --dry-run --html changes.html
  linecheck template refresh songs/opener.json --reject /mixer --accept 4
  linecheck template merge old-master.json master.json song.json --out merged.json
  linecheck template drift master.lpproj songs --html drift.html`;

/** A command that only holds others. */
function group(
  name: string,
  description: string,
  members: AddCommand[],
  help?: string,
): AddCommand {
  return (parent, invocation) => {
    const command = parent.command(name).description(description);
    if (help) command.addHelpText("after", help);
    for (const add of members) add(command, invocation);
  };
}

/** Every command, in the order that --help lists them. */
export const COMMANDS: readonly AddCommand[] = [
  addCheck,
  addConform,
  addLearn,
  addCompare,
  addMerge,
  addRecord,
  addAnalyze,
  addScenario,
  group("history", "recent runs and profiles, and each device's trend", [
    addHistoryList,
    addHistoryPin,
    addHistoryUnpin,
    addHistoryRemove,
    addHistoryRerun,
    addHistoryNames,
  ]),
  addLatency,
  addPorts,
  addServe,
  group("groove", "quantize MIDI files, and verify what another program did", [
    addGrooveApply,
    addGrooveVerify,
    addGrooveExtract,
    addGrooveList,
  ], GROOVE_HELP),
  group("template", "keep projects in step with a master template", [
    addTemplateMerge,
    addTemplateLink,
    addTemplateStatus,
    addTemplateRefresh,
    addTemplateUnlink,
    addTemplateDrift,
    addTemplateResolve,
  ], TEMPLATE_HELP),
  addInspect,
  addProfile,
];
