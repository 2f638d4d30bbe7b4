import { basename } from "node:path";
import { XMLParser } from "fast-xml-parser";
import { InputError } from "../files/input_error.ts";
import { readBytes } from "../files/read_file.ts";
import { xmlText } from "../files/xml.ts";
import { groupBy } from "../maths/ordered.ts";
import { count, some } from "../maths/wording.ts";
import { writtenMessage } from "../profile/syntax/message.ts";
import type { Address } from "../wire/address.ts";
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
const child = (element: unknown, name: string): unknown =>
  [(element as Element | undefined)?.[name]].flat()[0];
const children = (element: unknown, name: string): unknown[] =>
  [(element as Element | undefined)?.[name] ?? []].flat();
const textOf = (element: unknown, name: string): string =>
  typeof child(element, name) === "string" ? child(element, name) as string : "";

/** In hex, in octal with a leading zero, or in decimal. */
function numberOf(element: unknown, name: string, otherwise = NaN): number {
  const text = textOf(element, name);
  return !text ? otherwise : /^0[0-7]+$/.test(text) ? parseInt(text, 8) : Number(text);
}

function entriesOf(elements: unknown[]) {
  return elements.flatMap((element) => {
    const status = numberOf(element, "status");
    const number = numberOf(element, "midino", 0);
    const kind = KINDS[status >> 4];
    if (
      !kind || (kind !== "pitchBend" && !(Number.isInteger(number) && number >= 0 && number < 128))
    ) return [];
    const address: Address = {
      kind,
      channel: (status & 15) + 1,
      number: kind === "pitchBend" ? 0 : number,
    };
    const options = Object.keys(Object(child(element, "options") || {}));
    return [{
      element,
      address,
      options,
      key: textOf(element, "key"),
      group: textOf(element, "group"),
    }];
  });
}

/** @throws {InputError} */
export function draftFromMixxx(file: string): Draft {
  const text = xmlText(readBytes(file, "mapping"), file, MEND);
  let root;
  try {
    [root] = Object.values(
      new XMLParser({
        parseTagValue: false,
        ignoreDeclaration: true,
        ignorePiTags: true,
        transformTagName: (name) => name.toLowerCase(),
      }).parse(text),
    );
  } catch (error) {
    throw new InputError({ file, cause: `bad XML: ${(error as Error).message}`, mend: MEND });
  }
  const controller = child(root, "controller");
  const written = children(child(controller, "controls"), "control");
  const lit = children(child(controller, "outputs"), "output");
  const [inputs, outputs] = [written, lit].map(entriesOf);
  if (!inputs.length && !outputs.length) {
    throw new InputError({
      file,
      cause: "this maps no MIDI message",
      mend: `${MEND} One that is all script, or for HID, has nothing to learn from.`,
    });
  }

  const isCoarse = ({ address, options, key }: (typeof inputs)[number]): boolean =>
    address.kind === "cc" && address.number < 32 &&
    (options.includes("fourteen-bit-msb") || /msb$/i.test(key)) &&
    inputs.some((each) =>
      each.address.kind === "cc" && each.address.channel === address.channel &&
      each.address.number === address.number + 32
    );
  const fines = new Set(
    inputs.filter(isCoarse).map(({ address }) =>
      JSON.stringify({ ...address, number: address.number + 32 })
    ),
  );
  const described = (all: typeof inputs): Pick<DraftControl, "id" | "comment"> => ({
    id: idFrom(
      `${all[0].group} ${all[0].key.replace(/^\w+\./, "").replace(/\.input$|_?msb$/i, "")}`,
    ),
    comment: some([...new Set(all.map(({ group, key }) => `${group} ${key}`))]),
  });
  const controls = [...groupBy(inputs, ({ address }) => JSON.stringify(address))].filter(([key]) =>
    !fines.has(key)
  ).map(([, all]): DraftControl => {
    const { address, key } = all[0];
    const options = all.flatMap((each) => each.options);
    const mode = Object.entries(RELATIVE).find(([option]) => options.includes(option))?.[1];
    const isOpen = address.kind === "cc" &&
      !options.some((option) => /^(button|switch)$/.test(option));
    const isTurned = address.kind === "cc" &&
      (mode || (isOpen && TURNED.test(key) && !/touch|enable|button|toggle|mode/i.test(key)));
    const isPot = address.kind === "pitchBend" ||
      (isOpen &&
        (options.some((option) => /^(soft-takeover|fourteen-bit)/.test(option)) ||
          (CONTINUOUS.test(key.replace(/\.input$/, "")) && !/button/i.test(key))));
    const sends = writtenMessage(all.some(isCoarse) ? { ...address, kind: "cc14" } : address);
    return {
      ...described(all),
      entry: all.some(isCoarse)
        ? { kind: "pot", sends }
        : isTurned
        ? { kind: "encoder", sends, ...(mode && { mode }) }
        : { kind: isPot ? "pot" : "button", sends },
    };
  });
  const lights = [
    ...groupBy(
      outputs.filter(({ address }) => address.kind === "note" || address.kind === "cc"),
      ({ address }) => JSON.stringify(address),
    ).values(),
  ].map((all): DraftControl => {
    const on = numberOf(all[0].element, "on", 127);
    const off = numberOf(all[0].element, "off", 0);
    const areSound = on !== off && [on, off].every((value) =>
      Number.isInteger(value) && value >= 0 && value < 128
    ) && on > 0;
    const { id, comment } = described(all);
    return {
      id: `${id}-led`,
      comment,
      entry: {
        kind: "led",
        follows: {
          ...writtenMessage(all[0].address),
          ...(areSound && on !== 127 && { on }),
          ...(areSound && off && { off }),
        },
      },
    };
  });
  const name = textOf(child(root, "info"), "name") ||
    basename(file).replace(/(\.midi)?\.xml$/i, "");
  const left = written.length + lit.length - inputs.length - outputs.length;
  return {
    name,
    notes: [
      `Learned from ${
        basename(file)
      }. Where the mapping does not say whether a controller is a button, a pot or an encoder, that is guessed from its name. What only its script does is not here.`,
      ...left ? [`${count(left, "entry", "entries")} for other messages could not be used.`] : [],
    ],
    rigs: { bench: { kind: "bench", midi: name } },
    controls: [...controls, ...lights],
  };
}
