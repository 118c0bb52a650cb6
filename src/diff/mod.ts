/**
 * Compares two logs or HARs, as the `diff` command does.
 *
 * @module
 */

export { diff } from "./diff.ts";
export type { Comparison, Difference, DiffOptions, DiffResult, Subject } from "./types.ts";
