import { diffArrays } from "diff";

// The search takes time in the square of this. Lists further apart are compared item for item.
const MAX_EDITS = 200;

/** The indexes of the items that differ, side by side. One that was added or removed has -1. */
export function unlikePairs(a: string[], b: string[]): [number, number][] {
  const pairs: [number, number][] = [];
  let [atA, atB, removed, added] = [0, 0, 0, 0];
  const flush = (): void => {
    for (let index = 0; index < Math.max(removed, added); index++) {
      pairs.push([index < removed ? atA + index : -1, index < added ? atB + index : -1]);
    }
    [atA, atB, removed, added] = [atA + removed, atB + added, 0, 0];
  };
  const edits = diffArrays(a, b, { maxEditLength: MAX_EDITS });
  if (!edits) [removed, added] = [a.length, b.length];
  for (const edit of edits ?? []) {
    if (edit.removed) removed += edit.count;
    else if (edit.added) added += edit.count;
    else {
      flush();
      [atA, atB] = [atA + edit.count, atB + edit.count];
    }
  }
  flush();
  return pairs.filter(([inA, inB]) => a[inA] !== b[inB]);
}
