import { readdirSync } from "node:fs";
import { cliWithFiles } from "../support/cli.ts";
import { TESTDATA } from "../support/files.ts";

Deno.test("the report on the recorded failures matches its snapshot", async (t) => {
  const files = readdirSync(`${TESTDATA}/failures`, { recursive: true })
    .filter((name) => name.endsWith(".trace")).map((name) => name.replaceAll("\\", "/")).sort();
  const { out } = await cliWithFiles(["explain", ...files], "", { cwd: `${TESTDATA}/failures` });
  await t.assertSnapshot(out);
});
