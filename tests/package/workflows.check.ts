import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { parse } from "yaml";
import { TARGETS } from "../../scripts/compile.ts";
import { succeed } from "../support/cli.ts";
import { ROOT } from "../support/files.ts";
import { condaPrograms } from "./conda.ts";

const FOLDER = `${ROOT}/.github/workflows`;
const tools = await condaPrograms(["actionlint", "shellcheck"], "actionlint on the workflows");

Deno.test("actionlint accepts the workflows", { ignore: !tools }, async () => {
  const files = readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`);
  await succeed([`${tools}/actionlint`, "-shellcheck", `${tools}/shellcheck`, ...files]);
});

Deno.test("a release publishes nothing before each executable has run", () => {
  const { jobs } = parse(Deno.readTextFileSync(`${FOLDER}/release.yml`));
  assert.deepEqual(jobs.try.strategy.matrix.include.map(({ target }) => target), TARGETS);
  const publishers = Object.values(jobs).filter(({ permissions = {} }) =>
    Object.values(permissions).includes("write")
  );
  assert.deepEqual(publishers.map(({ needs }) => needs), Array(3).fill(["check", "try"]));
});
