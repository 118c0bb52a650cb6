/** Carries the colours of the terminal's formats to the page, as data and never as markup. */

import type { Paint, Style } from "../../format/paint.ts";

export type Painted = [style: Style | "", text: string][];

/** The formats escape control characters before they paint, so no log can forge these marks. */
export const markStyle: Paint = (style, text) => `\x01${style}\x02${text}\x01\x02`;

export function paintedOf(marked: string): Painted {
  return `\x02${marked}`.split("\x01").map((piece) => piece.split("\x02"))
    .filter(([, text]) => text) as Painted;
}
