import { diffArrays } from "diff";
import { type Change, changeOf } from "./change.ts";

// The search takes time in the square of this. Texts further apart are compared line for line.
const MAX_EDITS = 200;

/** Changed lines have their number in the first text, and added ones that in the second. */
export function compareLines(a: string, b: string): Change[] {
  const [linesA, linesB] = [a, b].map((text) => text.split(/(?<=\n)/));
  const changes: Change[] = [];
  let [atA, atB, removed, added] = [0, 0, 0, 0];
  const flush = (): void => {
    for (let index = 0; index < Math.max(removed, added); index++) {
      const lineA = index < removed ? linesA[atA + index] : undefined;
      const lineB = index < added ? linesB[atB + index] : undefined;
      const name = `line ${(lineA === undefined ? atB : atA) + index + 1}`;
      const [endA, endB] = [lineA, lineB].map((line) => line && /\r?\n$/.exec(line)?.[0]);
      // A line's end is shown only where it is part of the difference.
      const end = lineA === undefined || lineB === undefined || endA === endB ? /\r?\n$/ : "";
      changes.push(...changeOf(lineA?.replace(end, ""), lineB?.replace(end, ""), name));
    }
    [atA, atB, removed, added] = [atA + removed, atB + added, 0, 0];
  };
  const edits = diffArrays(linesA, linesB, { maxEditLength: MAX_EDITS });
  if (!edits) [removed, added] = [linesA.length, linesB.length];
  for (const edit of edits ?? []) {
    if (edit.removed) removed += edit.count;
    else if (edit.added) added += edit.count;
    else {
      flush();
      [atA, atB] = [atA + edit.count, atB + edit.count];
    }
  }
  flush();
  return changes;
}
