import type { Figure } from "./browser/figure.ts";
import { type Markup, markup } from "./markup.ts";

/** A box that carries its own data. `label` stands in for the picture in a screen reader. */
export function figureBox(figure: Figure, label: string): Markup {
  return markup`<div class="plot ${figure.kind}" role="img" aria-label="${label}" data-figure="${
    JSON.stringify(figure)
  }"></div>`;
}
