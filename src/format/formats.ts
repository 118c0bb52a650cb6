import type { OpenWriter } from "./writer.ts";

export interface Format {
  /** Loads on demand, so that a run pays only for the format that it writes. */
  load(): Promise<{ open: OpenWriter }>;
  /** Whether it escapes control characters itself, and so may colour its output. */
  isForReading?: true;
  /** Whether its output has no place to say that a body is lossy or missing. */
  hidesFidelity?: true;
}

export const FORMATS: Record<string, Format> = {
  raw: { load: () => import("./raw.ts"), hidesFidelity: true },
  pretty: { load: () => import("./pretty.ts"), isForReading: true },
  summary: { load: () => import("./summary.ts"), isForReading: true },
  ndjson: { load: () => import("./ndjson.ts") },
  har: { load: () => import("./har.ts") },
  blueprint: { load: () => import("./blueprint.ts"), hidesFidelity: true },
  body: { load: () => import("./body.ts"), hidesFidelity: true },
  curl: { load: () => import("./curl.ts") },
};
