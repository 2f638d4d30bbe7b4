import type { Digits } from "../../profile/kinds/digits.ts";
import { digitBytes, DIGITS, digitsIn } from "../../wire/mackie.ts";
import type { Scene, TextTrial } from "./scenes.ts";

/** Letters are left out: every firmware draws them in its own way. */
function digitScenes({ shows, length }: Digits): Scene[] {
  const texts = [
    "1234567890",
    "0987654321",
    "  1.02.3.456",
    "8.8.8.8.8.8.8.8.8.8.",
    "-- --- 7-9",
    "          ",
  ];
  return texts.map((whole) => {
    const digits = digitsIn(whole).slice(-DIGITS[shows].length);
    return {
      name: `"${digits.join("")}"`,
      bytes: digitBytes(shows, digits.join("")).flat(),
      wanted: digits.slice(-length).join(""),
    };
  });
}

export const DIGITS_TRIAL: TextTrial<Digits> = {
  scenes: digitScenes,
  unjudged: 0,
  mend: (shown, wanted) =>
    digitsIn(shown).reverse().join("") === wanted
      ? 'The lowest controller is the rightmost digit. If the display is wired the other way, change "reversed".'
      : "The lowest controller is the rightmost digit, and bit 6 is its point.",
};
