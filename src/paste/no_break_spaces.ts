import type { Line } from "../input/line.ts";
import type { Log, Pass, Repair } from "./repair.ts";

const NO_BREAK_SPACE = "\xc2\xa0";
const EACH = new RegExp(NO_BREAK_SPACE, "g");

/** Turns back the no-break spaces that a web page or a mail has made of spaces. */
export function noBreakSpaces({ markOf }: Log, pass: Pass): Repair {
  function mend(line: Line): Line {
    const { kind } = markOf(line.text);
    // A row is ASCII, but a header may really hold one.
    if (kind !== "other" && kind !== "row") return line;
    const spaced = line.replace(EACH, () => " ");
    const unindented = spaced.from(/^ */.exec(spaced.text)![0].length);
    return markOf(unindented.text).kind === "other" ? line : unindented;
  }
  return {
    isIdle: true,
    read: (line, role) =>
      pass(!role && line.text.includes(NO_BREAK_SPACE) ? mend(line) : line, role),
  };
}
