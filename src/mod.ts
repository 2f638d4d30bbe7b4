/**
 * linecheck as a library. docs/library.md has the examples.
 *
 * @module
 */

export { openRig, type OpenRigOptions } from "../hil/rigs/open_rig.ts";
export { CHECKS } from "./checks/all.ts";
export {
  type Check,
  type CheckContext,
  type CheckDefinition,
  defineCheck,
  type Limit,
  type Playing,
} from "./checks/base/check.ts";
export type { Finding } from "./result/finding.ts";
export { atLeast, atMost, type Margin } from "./result/margin.ts";

export { type Applied, applyGroove, type ApplyOptions } from "./groove/apply.ts";
export type { Groove, GroovePoint } from "./groove/groove.ts";
export { loadGroove, type LoadGrooveOptions } from "./groove/load.ts";
export { type Note, quantize } from "./groove/quantize.ts";
export type { GrooveSettings } from "./groove/settings.ts";
export { GrooveStream, type LiveSettings } from "./groove/stream.ts";
export { verifyGroove, type VerifyOptions } from "./compare/verify_groove.ts";
export { InputError, type Problem } from "./files/input_error.ts";
export { loadProfile } from "./profile/load.ts";
export type { Control } from "./profile/kinds/all.ts";
export type { Button } from "./profile/kinds/button.ts";
export type { Led } from "./profile/kinds/led.ts";
export type { Pot } from "./profile/kinds/pot.ts";
export type { Profile } from "./profile/profile.ts";
export type { Address } from "./wire/address.ts";

export { type AddTest, type RegisterOptions, registerTests } from "./suite/register_tests.ts";
export type { CheckResult, Run, Status, Verdict } from "./result/result.ts";
export type { Device, SuiteOptions } from "./suite/jobs.ts";
export { runSuite } from "./suite/run_suite.ts";
export type { Change } from "./template/merge.ts";
export { type Merged, type MergeOptions, mergeTemplate } from "./template/merge_template.ts";
export type { Json, JsonObject } from "./template/tree.ts";
export { type ResolvedWidget, resolveWidgets } from "./template/widgets.ts";
export { midiMessages, type TimedMessage } from "./trace/messages.ts";
export { type Bounce, type Noise, type Plan, PlanBuilder, type Stimulus } from "./trace/plan.ts";
export { type Capability, type Rig, RigError, type RigInfo } from "./trace/rig.ts";
export { summarise, type Summary } from "./maths/statistics.ts";
export { type Observation, observed, type Trace } from "./trace/trace.ts";
export { decodeKv, KvBuilder, type KvEntry } from "./wire/kvcomm.ts";
export type { MidiMessage } from "./wire/midi.ts";
export { encodeMessage, MidiEncoder, type MidiEncoderOptions } from "./wire/midi_encoder.ts";
export {
  encodeParameter,
  type Parameter,
  type ParameterChange,
  ParameterDecoder,
} from "./wire/midi_parameters.ts";
export { type Malformed, MidiParser, type Parsed } from "./wire/midi_parser.ts";
export {
  encodeSlip,
  SlipDecoder,
  type SlipDecoderOptions,
  type SlipFrame,
  type SlipOptions,
} from "./wire/slip.ts";

// One function for each command.

export { analyze, type AnalyzeOptions } from "./lab/analyze.ts";
export { check, type CheckOptions } from "./lab/check.ts";
export { compare } from "./lab/compare.ts";
export {
  conform,
  type ConformOptions,
  type ConformUpdate,
  type ConformUpdateOptions,
} from "./lab/conform.ts";
export { type GrooveApplied, grooveApply, type GrooveApplyOptions } from "./lab/groove_apply.ts";
export { grooveExtract, type GrooveExtractOptions } from "./lab/groove_extract.ts";
export { grooveList } from "./lab/groove_list.ts";
export { grooveVerify, type GrooveVerifyOptions } from "./lab/groove_verify.ts";
export { history, type HistoryList, type HistoryOptions } from "./lab/history.ts";
export { historyNames, type HistoryNamesOptions } from "./lab/history_names.ts";
export { historyPin } from "./lab/history_pin.ts";
export { historyRemove } from "./lab/history_remove.ts";
export { historyRerun, type HistoryRerunOptions } from "./lab/history_rerun.ts";
export { historyUnpin } from "./lab/history_unpin.ts";
export { inspect, type InspectOptions } from "./lab/inspect.ts";
export { latency, type LatencyOptions } from "./lab/latency.ts";
export { learn, type LearnedProfile, type LearnOptions } from "./lab/learn.ts";
export { merge } from "./lab/merge.ts";
export { type PortList, ports } from "./lab/ports.ts";
export { profile, type ProfileView } from "./lab/profile.ts";
export { record, type Recorded, type RecordOptions } from "./lab/record.ts";
export { type MadeScenario, scenario, type ScenarioOptions } from "./lab/scenario.ts";
export { serve, type ServedDevice, type ServeOptions } from "./lab/serve.ts";
export { type TemplateDrift, templateDrift } from "./lab/template_drift.ts";
export { templateLink, type TemplateLinks } from "./lab/template_link.ts";
export {
  templateMerge,
  type TemplateMerged,
  type TemplateMergeOptions,
} from "./lab/template_merge.ts";
export {
  templateRefresh,
  type TemplateRefreshed,
  type TemplateRefreshOptions,
} from "./lab/template_refresh.ts";
export { templateResolve, type TemplateResolveOptions } from "./lab/template_resolve.ts";
export { type TemplateStatus, templateStatus } from "./lab/template_status.ts";
export { templateUnlink, type TemplateUnlinks } from "./lab/template_unlink.ts";

// How they write.

export type { Written } from "./files/write_file.ts";
export type { PageOptions } from "./lab/output/listeners.ts";
export { type ReportOptions, writeReports } from "./lab/output/reports.ts";
export type { ReportFiles } from "./report/write_reports.ts";
