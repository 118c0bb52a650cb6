import type { Dialect } from "./dialect.ts";
import { ascii } from "./dialect/ascii.ts";
import { git } from "./dialect/git.ts";
import { hex } from "./dialect/hex.ts";
import { ndjson } from "./dialect/ndjson.ts";
import { raw } from "./dialect/raw.ts";
import { verbose } from "./dialect/verbose.ts";

/** The forms of log that can be read. */
export type DialectName = "hex" | "ascii" | "git" | "raw" | "verbose" | "ndjson";

/** Where two would take the same lines, the first wins. */
export const DIALECTS: Record<DialectName, Dialect> = { hex, ascii, git, raw, verbose, ndjson };
