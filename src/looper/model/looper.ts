import { groupBy } from "../../maths/ordered.ts";
import { round3 } from "../../maths/statistics.ts";
import {
  type Address,
  bytesFor,
  describeAddress,
  fullScale,
  isFor,
  sameAddress,
  valueOf,
} from "../../wire/address.ts";
import { hex, type MidiMessage } from "../../wire/midi.ts";
import { MidiParser } from "../../wire/midi_parser.ts";
import { ClipPlayer } from "./clip.ts";
import { displayBytes } from "./display.ts";
import { GestureReader } from "./gestures.ts";
import { RadialMenu } from "./radial_menu.ts";
import {
  type Action,
  type Binding,
  clipFeedback,
  type ClipState,
  describeAction,
  type Gesture,
  keyOf,
  type MessageBinding,
  type Rule,
  type Setup,
  type Text,
  type Widget,
} from "./setup.ts";
import { StateFeedback } from "./state_feedback.ts";
import { Timeline } from "./timeline.ts";

/** One cause sets off no longer a chain of bindings than this. */
const MAX_CHAIN = 100;
/** One cause sets off no more bindings in all than this. */
const MAX_FIRED = 10_000;
const MAX_ROUNDS = 8;
const ON = 127;
const OFF = 0;

/** What sets some actions off. */
interface Cause {
  /** From 0 to 1. */
  value: number;
  sinceMs: number;
  address?: Address;
}

const isSounding = (state: ClipState): boolean => state === "playing" || state === "overdubbing";

const eventKey = (object: string, event: string): string => `${event.toLowerCase()}:${object}`;

/** The model of a looper. It is given inputs in order of time, and keeps a log of all that follows. */
export class Looper {
  readonly timeline: Timeline;
  readonly clips: Map<string, ClipPlayer>;
  /** What it has sent to the controller. */
  readonly sent: { atMs: number; bytes: number[] }[] = [];
  readonly #widgets: Map<string, Widget>;
  readonly #texts: Map<string, Text>;
  readonly #menus: RadialMenu[];
  readonly #listeners: { binding: MessageBinding; reader: GestureReader; all: MessageBinding[] }[];
  readonly #followers: Map<string, Binding[]>;
  readonly #feedback: ReturnType<typeof clipFeedback>;
  readonly #styles: StateFeedback;
  readonly #chain = new Set<Binding>();
  readonly #parser = new MidiParser();
  #firedInChain = 0;

  constructor(setup: Setup) {
    const timeline = new Timeline(setup.tempo);
    this.timeline = timeline;

    this.clips = new Map(
      setup.clips.map((clip) => [
        clip.name,
        new ClipPlayer(clip, setup, timeline, (was) => this.#clipChanged(clip.name, was)),
      ]),
    );
    this.#widgets = new Map(setup.widgets.map((widget) => [widget.name, { ...widget }]));
    this.#texts = new Map(setup.texts.map((text) => [text.name, text]));
    this.#menus = setup.menus.map((menu) =>
      new RadialMenu(menu, timeline, (action) => this.act([action]))
    );

    this.#feedback = clipFeedback(setup);
    this.#styles = new StateFeedback(
      setup.rules,
      timeline,
      (rule) => this.#holds(rule),
      (rule, isShown) => this.#show(rule, isShown),
    );

    const ofEvents = setup.bindings.filter((binding) => binding.kind === "event");
    this.#followers = groupBy(ofEvents, ({ object, event }) => eventKey(object, event));

    const ofMessages = setup.bindings.filter((binding) => binding.kind === "message");
    const byMessage = groupBy(ofMessages, ({ address, device }) => `${keyOf(address)} ${device}`);
    this.#listeners = [...byMessage.values()].map((all) => ({
      binding: all[0],
      all,
      reader: new GestureReader(timeline, setup, all, (...made) => this.#recognised(all, ...made)),
    }));
  }

  /** The rule whose style is showing on a light's message, if one is. */
  shownOn(address: Address): Rule | undefined {
    return this.#styles.shown.find(({ follows }) => sameAddress(follows, address));
  }

  /** A message from a controller, now. */
  receive(message: MidiMessage, device?: string): void {
    if (this.#menus.filter((menu) => menu.takes(message)).length) return;

    const value = valueOf(message);
    for (const { binding, all, reader } of this.#listeners) {
      const isOtherDevice = device && binding.device && device !== binding.device;
      if (isOtherDevice || !isFor(binding.address, message)) continue;

      this.#recognised(all, "value", value, this.timeline.nowMs);
      if (value > 0) reader.on(value);
      if (value === 0 || message.kind === "program") reader.off();
    }
  }

  receiveBytes(bytes: readonly number[], device?: string): void {
    for (const { message } of this.#parser.push(bytes)) {
      if (message.kind !== "malformed") this.receive(message, device);
    }
  }

  /** Lets what has been put off happen. Follow actions may go on for ever, so there is a limit. */
  settle(): void {
    const { timeline } = this;
    for (let round = 0; round < MAX_ROUNDS && timeline.busyUntilMs > timeline.nowMs; round++) {
      timeline.advance(timeline.busyUntilMs);
    }
  }

  /** Does some actions now, as from the screen. */
  act(actions: Action[], cause: Cause = { value: 1, sinceMs: this.timeline.nowMs }): void {
    for (const action of actions) {
      const outcome = action.kind === "other" ? "not modelled" : "done";
      this.timeline.note("action", describeAction(action), outcome);
      this.#perform(action, cause);
    }
  }

  /** An event of a clip or a widget, which other bindings may follow. */
  happen(object: string, event: string, value = 1): void {
    for (const binding of this.#followers.get(eventKey(object, event)) ?? []) {
      const fired = this.#chain.size ? this.#firedInChain + 1 : 0;
      this.#firedInChain = fired;
      if (fired > MAX_FIRED) return;
      if (this.#chain.has(binding) || this.#chain.size >= MAX_CHAIN || fired === MAX_FIRED) {
        this.timeline.note("guard", object, event);
        continue;
      }

      this.#chain.add(binding);
      this.act(binding.actions, { value, sinceMs: this.timeline.nowMs });
      this.#chain.delete(binding);
    }
  }

  #perform(action: Action, cause: Cause): void {
    switch (action.kind) {
      case "other":
        return;
      case "send":
        return this.#send(action.bytes);
      case "trigger":
        return this.happen(action.target, action.event, cause.value);
      case "text":
        return this.#replace(this.#texts.get(action.target)!, action.to);
      case "set": {
        const [low, high] = action.range ?? [0, 1];
        const wanted = action.to ?? low + cause.value * (high - low);
        return this.#set(this.#widgets.get(action.target)!, wanted, cause.address);
      }
      default:
        return this.clips.get(action.target)!.work(action.kind, cause.sinceMs);
    }
  }

  #recognised(all: MessageBinding[], gesture: Gesture, value: number, sinceMs: number): void {
    const bound = all.filter((binding) =>
      binding.gesture === gesture && (binding.value ?? value) === value
    );
    if (bound.length) this.timeline.note("gesture", describeAddress(bound[0].address), gesture);
    for (const { address, actions } of bound) {
      this.act(actions, { value: value / fullScale(address), sinceMs, address });
    }
  }

  #send(bytes: number[]): void {
    this.sent.push({ atMs: this.timeline.nowMs, bytes });
    this.timeline.note("send", "midi", hex(bytes));
  }

  #clipChanged(name: string, was: ClipState): void {
    const { state } = this.clips.get(name)!;

    const styled = this.#styles.shown;
    this.#styles.changed(name);
    if (state === was) return;

    // Nothing is known to be sent as a recording starts, or for a clip that was silent already.
    const isTold = isSounding(state)
      ? !isSounding(was)
      : state !== "recording" && was !== "stopped" && was !== "empty";
    for (const { clip, address } of this.#feedback) {
      // A style that shows hides it, and one that has just ended has told it.
      const isStyled = [...styled, ...this.#styles.shown].some(({ follows }) =>
        sameAddress(follows, address)
      );
      if (clip === name && isTold && !isStyled) {
        this.#send(bytesFor(address, isSounding(state) ? ON : OFF));
      }
    }

    if (isSounding(state) !== isSounding(was)) {
      this.happen(name, isSounding(state) ? "Play" : "Stop");
    }
    if (state === "recording" || state === "empty") {
      this.happen(name, state === "empty" ? "Clear" : "Record");
    }
  }

  #set(widget: Widget, wanted: number, from?: Address): void {
    const { name, steps } = widget;
    const within = Math.max(0, Math.min(1, wanted));
    const index = steps && Math.round(within * (steps - 1));
    const value = index === undefined ? within : index / Math.max(1, steps! - 1);
    if (value === widget.value) return;

    widget.value = value;
    this.timeline.note("value", name, index ?? round3(value));
    this.#styles.changed(name);

    for (const { binding: { address }, all } of this.#listeners) {
      const mirrors = all.some(({ gesture, actions }) =>
        gesture === "value" &&
        actions.some((action) => action.kind === "set" && action.target === name)
      );
      if (mirrors && !(from && sameAddress(from, address))) {
        this.#send(bytesFor(address, Math.round(value * fullScale(address))));
      }
    }

    if (index !== undefined) this.happen(name, `Select#${index}`);
    this.happen(name, "Value", value);
  }

  #replace({ name, display }: Text, text: string): void {
    this.timeline.note("text", name, text);
    if (display) this.#send(displayBytes(display, text));
  }

  #holds({ watch, when }: Rule): boolean {
    if ("condition" in when) {
      return this.clips.get(watch)!.is(when.condition) === (when.kind === "enter");
    }
    const { value } = this.#widgets.get(watch)!;
    return when.kind === "above" ? value > when.threshold : value < when.threshold;
  }

  /** When a light has no more style to show, it goes back to telling of its clip. */
  #show({ follows, style }: Rule, isShown: boolean): void {
    if (isShown) {
      return this.#send(
        bytesFor({ ...follows, channel: style.channel ?? follows.channel }, style.value),
      );
    }
    const pair = this.#feedback.find(({ address }) => sameAddress(address, follows));
    this.#send(bytesFor(follows, pair && isSounding(this.clips.get(pair.clip)!.state) ? ON : OFF));
  }
}
