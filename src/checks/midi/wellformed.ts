import { bytesFor, isFor, isSentByAControl } from "../../profile/address.ts";
import { controlsOf, type Profile } from "../../profile/profile.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { FULL_COUNTS, type Plan, PlanBuilder } from "../../trace/plan.ts";
import type { Random } from "../../trace/random.ts";
import type { Trace } from "../../trace/trace.ts";
import { describeMessage, hex } from "../../wire/midi.ts";
import type { Malformed } from "../../wire/midi_parser.ts";
import { type ButtonSurvey, isOn, surveyButtons } from "../button/button.ts";
import { atMost, type Check, defineCheck, notMeasured } from "../check.ts";
import { playButtons, sendTraffic, turnPots } from "../load.ts";
import { count, printedText, REMOVE_PRINTS, some } from "../wording.ts";

const PROBLEMS: Record<Malformed["problem"], string> = {
  "stray-data": "data with no status",
  truncated: "a message cut short",
  "stray-end": "an end of SysEx with no start",
  "undefined-status": "an undefined status",
  oversized: "a SysEx with no end",
};
const BUSY_US = 4_000_000;

/** Every control alone, then buttons that overlap, then everything at once with feedback coming in. */
function plans(profile: Profile, buttons: ButtonSurvey[], random: Random): Plan[] {
  const pots = controlsOf(profile, "pot");
  const alone = new PlanBuilder();
  const overlapping = new PlanBuilder();
  for (const { button: { id }, paceMs } of buttons) {
    for (let press = 0; press < 4; press++) {
      alone.press(id).wait(4 * paceMs).release(id).wait(4 * paceMs);
    }
  }
  for (const { id } of pots) {
    for (let counts = 0; counts <= FULL_COUNTS; counts++) alone.move(id, counts).wait(2);
    for (const counts of [FULL_COUNTS, 0, FULL_COUNTS]) alone.move(id, counts).wait(200);
  }
  for (const edge of ["press", "release", "press", "release"] as const) {
    for (const { button, paceMs } of buttons) overlapping[edge](button.id).wait(4 * paceMs);
  }
  const busy = new PlanBuilder();
  playButtons(busy, buttons, BUSY_US, random);
  turnPots(busy, pots, BUSY_US);
  // Not for a latched button's number: feedback may rightly change what that sends next.
  const led = controlsOf(profile, "led").find(({ follows }) =>
    !buttons.some(({ button }) =>
      button.mode === "latched" && button.sends.number === follows.number
    )
  );
  if (led) {
    sendTraffic(busy, led.follows, 40, BUSY_US, random);
    busy.wait(500).send(bytesFor(led.follows, 0));
  }
  return [alone, overlapping, busy].map((builder) => {
    const plan = builder.build();
    return { ...plan, durationUs: plan.durationUs + 1_000_000 };
  });
}

/** The Note Ons that nothing ended. A latched button's last state is the player's choice. */
function leftOn(messages: TimedMessage[], profile: Profile): TimedMessage[] {
  const sounding = new Map<string, TimedMessage>();
  for (const sent of messages) {
    const { message } = sent;
    if (message.kind === "note-on" && message.velocity > 0) {
      sounding.set(`${message.channel} ${message.note}`, sent);
    } else if (message.kind === "note-on" || message.kind === "note-off") {
      sounding.delete(`${message.channel} ${message.note}`);
    } else if (message.kind === "cc" && (message.controller === 120 || message.controller >= 123)) {
      for (const key of sounding.keys()) {
        if (key.startsWith(`${message.channel} `)) sounding.delete(key);
      }
    }
  }
  const latched = controlsOf(profile, "button").filter(({ mode }) => mode === "latched");
  const canBeEnded = (on: TimedMessage): boolean =>
    latched.some((button) =>
      isFor(button.sends, on.message) &&
      messages.some(({ message }) => isFor(button.sends, message) && !isOn(button, message))
    );
  return [...sounding.values()].filter((on) => !canBeEnded(on));
}

export const midiWellformed: Check = defineCheck({
  id: "midi.wellformed",
  title: "Every byte sent parses, and no note is left on",
  needs: ["contacts", "wipers", "raw-midi"],
  *run(context) {
    const { profile, random } = context;
    const malformed: (TimedMessage & { trace: Trace })[] = [];
    const stuck: typeof malformed = [];
    let bytes = 0;
    let text: string | undefined;
    for (const plan of plans(profile, yield* surveyButtons(context), random)) {
      const trace = yield plan;
      // What start-up sent is for boot.quiet to judge.
      const sent = midiMessages(trace).filter(({ startUs }) => startUs >= 0);
      // Under running status, printed text parses as messages that no control sends.
      const bare = sent.filter(({ message, bytes }) =>
        bytes[0] < 0x80 &&
        !isSentByAControl(profile, message)
      );
      const printed = printedText(bare);
      const bad = sent.filter((each) => each.message.kind === "malformed");
      text ??= printed;
      bytes += sent.reduce((sum, each) => sum + each.bytes.length, 0);
      for (const each of printed ? bare : bad) malformed.push({ ...each, trace });
      for (const each of leftOn(sent, profile)) stuck.push({ ...each, trace });
    }
    if (bytes === 0) return notMeasured("the device sent nothing");

    const notes = [
      ...new Set(
        stuck.flatMap(({ message }) =>
          message.kind === "malformed" ? [] : [describeMessage(message)]
        ),
      ),
    ];
    const figures = {
      measurements: { bytes, malformed: malformed.length, notesLeftOn: notes.length },
      margin: atMost("faults", malformed.length + notes.length, 0),
    };
    if (malformed.length) {
      const [{ message, bytes: first, trace, startUs }] = malformed;
      return {
        status: "fail",
        message: text || message.kind !== "malformed"
          ? `it prints the text "${text}" among its messages`
          : `${count(malformed.length, "fault")} in ${bytes} bytes, first ${
            PROBLEMS[message.problem]
          }: ${hex(first.slice(0, 8))}`,
        mend: text
          ? REMOVE_PRINTS
          : "Keep data bytes under 128, give each status its number of them, and write a message whole, from one place.",
        ...figures,
        evidence: { trace, markUs: startUs, fromUs: startUs - 6000, toUs: startUs + 8000 },
      };
    }
    if (stuck.length) {
      const [{ trace, startUs }] = stuck;
      return {
        status: "fail",
        message: `with every button released, nothing had ended ${some(notes)}`,
        mend:
          "Send a note-off for the same note and channel on every release, also when presses overlap.",
        ...figures,
        evidence: { trace, markUs: startUs, toUs: startUs + 1_000_000 },
      };
    }
    return {
      status: "pass",
      message: `all ${bytes} bytes parse, and no note is left on`,
      ...figures,
    };
  },
});
