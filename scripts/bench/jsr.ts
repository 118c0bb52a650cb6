/** Runs the command from a stand-in for JSR, as a user who has never run it. */

import { resolve } from "node:path";
import { withPublished } from "../jsr_stand_in.mjs";
import type { Place } from "./measure.ts";

export const SPECIFIERS = ["jsr:@curl-trace/parser/cli", "jsr:@curl-trace/parser"];

export interface FirstRun {
  requests: number;
  npmRequests: number;
  /** Where the cache is now warm, with an `empty.js` to compare with. */
  place: Place;
}

/** Runs each specifier once below `folder`, with a cache of its own. */
export function firstRuns(folder: string, trace: string): Promise<FirstRun[]> {
  return withPublished(".", async ({ env, requests }) => {
    const runs: FirstRun[] = [];
    for (const specifier of SPECIFIERS) {
      const cwd = await Deno.makeTempDir({ dir: folder });
      await Deno.writeTextFile(`${cwd}/empty.js`, "");
      const place = { cwd, env: { ...env, DENO_DIR: `${cwd}/cache` } };
      const args = ["-c", '"$0" run "$1" <"$2"', Deno.execPath(), specifier, resolve(trace)];
      const { success, stderr } = await new Deno.Command("sh", { args, ...place }).output();
      if (!success) throw new Error(`${specifier} failed: ${new TextDecoder().decode(stderr)}`);
      const paths: string[] = requests.splice(0);
      const npmRequests = paths.filter((path) => path.startsWith("/npm/")).length;
      runs.push({ requests: paths.length, npmRequests, place });
    }
    return runs;
  });
}
