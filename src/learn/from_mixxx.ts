import { basename } from "node:path";
import { XMLParser } from "fast-xml-parser";
import { InputError } from "../files/input_error.ts";
import { readBytes } from "../files/read_file.ts";
import { xmlText } from "../files/xml.ts";
import { groupBy } from "../maths/ordered.ts";
import { count, some } from "../maths/wording.ts";
import { writtenMessage } from "../profile/syntax/message.ts";
import { type Address, sameAddress } from "../wire/address.ts";
import { type Draft, type DraftControl, idFrom } from "./base/draft.ts";

const MEND = "Give the .midi.xml file of a Mixxx mapping.";
const KINDS: Record<number, Address["kind"]> = {
  8: "note",
  9: "note",
  0xb: "cc",
  0xc: "program",
  0xe: "pitchBend",
};
const RELATIVE = {
  diff: "twos-complement",
  selectknob: "twos-complement",
  hercjog: "twos-complement",
  hercjogfast: "twos-complement",
  rot64: "binary-offset",
  rot64inv: "binary-offset",
  rot64fast: "binary-offset",
  spread64: "binary-offset",
};
/** Mixxx does not say what sends a controller, so the name of what it works has to. */
const CONTINUOUS =
  /(volume|gain|rate|fader|pitch|balance|headmix|mix|filter(low|mid|high)?|parameter\d*|super\d*|meta|knob|slider|depth|period|delay|eq\w*|playposition)(_?[ml]sb)?$/i;
const TURNED = /jog|wheel|scratch|encoder/i;

type Element = Record<string, unknown>;

/** A `<control>` or an `<output>` whose message a profile can name. */
interface Mapping {
  element: unknown;
  address: Address;
  options: string[];
  key: string;
  group: string;
}

function children(element: unknown, name: string): unknown[] {
  return [(element as Element | undefined)?.[name] ?? []].flat();
}

function child(element: unknown, name: string): unknown {
  return children(element, name)[0];
}

function textOf(element: unknown, name: string): string {
  const text = child(element, name);
  return typeof text === "string" ? text : "";
}

/** In hex, in octal with a leading zero, or in decimal. */
function numberOf(element: unknown, name: string, otherwise = NaN): number {
  const text = textOf(element, name);
  if (!text) return otherwise;
  return /^0[0-7]+$/.test(text) ? parseInt(text, 8) : Number(text);
}

function isDataByte(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < 128;
}

/** @throws {InputError} */
function readRoot(file: string): unknown {
  const text = xmlText(readBytes(file, "mapping"), file, MEND);
  const parser = new XMLParser({
    parseTagValue: false,
    ignoreDeclaration: true,
    ignorePiTags: true,
    transformTagName: (name) => name.toLowerCase(),
  });

  try {
    return Object.values(parser.parse(text))[0];
  } catch (error) {
    throw new InputError({ file, cause: `bad XML: ${(error as Error).message}`, mend: MEND });
  }
}

function mappingOf(element: unknown): Mapping | undefined {
  const status = numberOf(element, "status");
  const kind = KINDS[status >> 4];
  const number = kind === "pitchBend" ? 0 : numberOf(element, "midino", 0);
  if (!kind || !isDataByte(number)) return undefined;

  return {
    element,
    address: { kind, channel: (status & 15) + 1, number },
    options: Object.keys(Object(child(element, "options") || {})),
    key: textOf(element, "key"),
    group: textOf(element, "group"),
  };
}

function byAddress(mappings: Mapping[]): Mapping[][] {
  return [...groupBy(mappings, ({ address }) => JSON.stringify(address)).values()];
}

/** The id and the comment for the mappings of one address. */
function labelOf(mappings: Mapping[]): Pick<DraftControl, "id" | "comment"> {
  const [first] = mappings;
  const bareKey = first.key.replace(/^\w+\./, "").replace(/\.input$|_?msb$/i, "");
  const targets = new Set(mappings.map(({ group, key }) => `${group} ${key}`));
  return { id: idFrom(`${first.group} ${bareKey}`), comment: some([...targets]) };
}

function fineHalfOf(coarse: Address): Address {
  return { ...coarse, number: coarse.number + 32 };
}

function isCoarseHalf({ address, options, key }: Mapping, inputs: Mapping[]): boolean {
  if (address.kind !== "cc" || address.number >= 32) return false;
  if (!options.includes("fourteen-bit-msb") && !/msb$/i.test(key)) return false;

  const fine = fineHalfOf(address);
  return inputs.some((each) => sameAddress(each.address, fine));
}

/** Whether the mappings of one address are a button's, a pot's or an encoder's. */
function guessEntry(mappings: Mapping[]): object {
  const { address, key } = mappings[0];
  const sends = writtenMessage(address);
  if (address.kind === "pitchBend") return { kind: "pot", sends };
  if (address.kind !== "cc") return { kind: "button", sends };

  const options = mappings.flatMap((each) => each.options);
  const mode = Object.entries(RELATIVE).find(([option]) => options.includes(option))?.[1];
  if (mode) return { kind: "encoder", sends, mode };
  if (options.includes("button") || options.includes("switch")) return { kind: "button", sends };

  const hasEncoderName = TURNED.test(key) && !/touch|enable|button|toggle|mode/i.test(key);
  if (hasEncoderName) return { kind: "encoder", sends };

  const hasPotOption = options.some((option) => /^(soft-takeover|fourteen-bit)/.test(option));
  const hasPotName = CONTINUOUS.test(key.replace(/\.input$/, "")) && !/button/i.test(key);
  return { kind: hasPotOption || hasPotName ? "pot" : "button", sends };
}

function inputControls(inputs: Mapping[]): DraftControl[] {
  const coarseHalves = new Set(inputs.filter((each) => isCoarseHalf(each, inputs)));
  const fineKeys = new Set(
    [...coarseHalves].map(({ address }) => JSON.stringify(fineHalfOf(address))),
  );
  const withoutFineHalves = inputs.filter(({ address }) => !fineKeys.has(JSON.stringify(address)));

  return byAddress(withoutFineHalves).map((mappings) => {
    const entry = mappings.some((each) => coarseHalves.has(each))
      ? { kind: "pot", sends: writtenMessage({ ...mappings[0].address, kind: "cc14" }) }
      : guessEntry(mappings);
    return { ...labelOf(mappings), entry };
  });
}

/** An output's values for on and off, where they are usable and not the usual ones. */
function unusualValues(element: unknown): { on?: number; off?: number } {
  const on = numberOf(element, "on", 127);
  const off = numberOf(element, "off", 0);
  if (!isDataByte(on) || !isDataByte(off) || on === off || on === 0) return {};
  return { ...(on !== 127 && { on }), ...(off !== 0 && { off }) };
}

function lightControls(outputs: Mapping[]): DraftControl[] {
  const lights = outputs.filter(({ address }) => address.kind === "note" || address.kind === "cc");

  return byAddress(lights).map((mappings) => {
    const { id, comment } = labelOf(mappings);
    const { address, element } = mappings[0];
    const follows = { ...writtenMessage(address), ...unusualValues(element) };
    return { id: `${id}-led`, comment, entry: { kind: "led", follows } };
  });
}

function notesOn(file: string, unused: number): string[] {
  const notes = [
    `Learned from ${basename(file)}. Where the mapping does not say whether a controller is ` +
    "a button, a pot or an encoder, that is guessed from its name. " +
    "What only its script does is not here.",
  ];
  if (unused) {
    notes.push(`${count(unused, "entry", "entries")} for other messages could not be used.`);
  }
  return notes;
}

/** @throws {InputError} */
export function draftFromMixxx(file: string): Draft {
  const root = readRoot(file);
  const controller = child(root, "controller");
  const inputElements = children(child(controller, "controls"), "control");
  const outputElements = children(child(controller, "outputs"), "output");

  const inputs = inputElements.flatMap((element) => mappingOf(element) ?? []);
  const outputs = outputElements.flatMap((element) => mappingOf(element) ?? []);
  if (!inputs.length && !outputs.length) {
    throw new InputError({
      file,
      cause: "this maps no MIDI message",
      mend: `${MEND} One that is all script, or for HID, has nothing to learn from.`,
    });
  }

  const name = textOf(child(root, "info"), "name") ||
    basename(file).replace(/(\.midi)?\.xml$/i, "");
  const unused = inputElements.length + outputElements.length - inputs.length - outputs.length;
  return {
    name,
    notes: notesOn(file, unused),
    rigs: { bench: { kind: "bench", midi: name } },
    controls: [...inputControls(inputs), ...lightControls(outputs)],
  };
}
