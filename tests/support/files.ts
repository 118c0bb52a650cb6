import { readdirSync } from "node:fs";
import { resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");
export const SHARED = resolve(ROOT, "../shared");
export const TESTDATA = `${ROOT}/testdata`;

/** The traces below a folder whose path matches, as [name, bytes]. */
export function tracesIn(folder, pattern = /./) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".trace") && pattern.test(name)).sort()
    .map((name) => [name, Deno.readFileSync(`${folder}/${name}`)]);
}

export const fixture = (name) => Deno.readFileSync(`${TESTDATA}/${name}.trace`);

export async function inTempDir(work) {
  const folder = await Deno.makeTempDir();
  try {
    return await work(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
