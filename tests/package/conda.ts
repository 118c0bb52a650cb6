import { existsSync } from "node:fs";
import { run, succeed } from "../support/cli.ts";
import { ROOT } from "../support/files.ts";

const hasMicromamba = (await run(["sh", "-c", "command -v micromamba"])).code === 0;

/** The folder with the programs of some conda-forge packages. Without micromamba, says what is lost. */
export async function condaPrograms(packages, purpose) {
  if (!hasMicromamba) return void console.log(`Skipped: ${purpose}. It needs micromamba.`);
  const prefix = `${ROOT}/build/conda/${packages.join("+").replaceAll("=", "-")}`;
  if (!existsSync(`${prefix}/bin`)) {
    const channel = ["--override-channels", "--channel", "conda-forge"];
    await succeed(["micromamba", "create", "--yes", "--prefix", prefix, ...channel, ...packages]);
  }
  return `${prefix}/bin`;
}
