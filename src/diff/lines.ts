import { unlikePairs } from "./alignment.ts";
import { type Change, changeOf } from "./change.ts";

/** Changed lines have their number in the first text, and added ones that in the second. */
export function compareLines(a: string, b: string): Change[] {
  const [linesA, linesB] = [a, b].map((text) => text.split(/(?<=\n)/));
  return unlikePairs(linesA, linesB).flatMap(([atA, atB]) => {
    const [lineA, lineB]: (string | undefined)[] = [linesA[atA], linesB[atB]];
    const name = `line ${(lineA === undefined ? atB : atA) + 1}`;
    const [endA, endB] = [lineA, lineB].map((line) => line && /\r?\n$/.exec(line)?.[0]);
    // A line's end is shown only where it is part of the difference.
    const end = lineA === undefined || lineB === undefined || endA === endB ? /\r?\n$/ : "";
    return changeOf(lineA?.replace(end, ""), lineB?.replace(end, ""), name);
  });
}
