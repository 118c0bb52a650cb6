import type { FailureCause } from "../../core/causes.ts";
import type { Info } from "../info.ts";

/** Patterns that mean the same. Each starts with `^` and a fixed character, by which it is found. */
export type Wording = [patterns: RegExp[], meaning: (match: RegExpExecArray) => Info];

export function optionalNumber(digits: string | undefined): number | undefined {
  return digits ? Number(digits) : undefined;
}

/** Patterns of one kind of failure. They may name the peer in the groups `host` and `port`. */
export function failure(cause: FailureCause, ...patterns: RegExp[]): Wording {
  return [
    patterns,
    ({ groups }) => ({
      kind: "failure",
      cause,
      host: groups?.host,
      port: optionalNumber(groups?.port),
    }),
  ];
}
