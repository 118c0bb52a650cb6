import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { cli } from "../support/cli.ts";
import { SHARED, TESTDATA, tracesIn } from "../support/files.ts";
import { choose, saved, withPage } from "../support/page.ts";

const FOLDERS = [`${TESTDATA}/corpus`, `${SHARED}/corpus`].filter((folder) => existsSync(folder));
const MODES = ["hex", "piped", "timed", "ascii", "verbose"];

// Without a date in the log, a HAR takes the present.
const entriesOf = (har) =>
  JSON.parse(har).log.entries.map(({ startedDateTime: _, ...entry }) => entry);

// A worker for each of the logs would take minutes, so those of one mode are joined.
Deno.test("the page and the command give the same exchanges for the corpus", (t) =>
  withPage(t, async (step) => {
    for (const mode of MODES) {
      const traces = FOLDERS.flatMap((folder) => tracesIn(folder, new RegExp(`\\.${mode}\\.`)));
      await step(`${traces.length} logs in mode ${mode}`, async (page) => {
        const log = Buffer.concat(traces.flatMap(([, bytes]) => [bytes, Buffer.from("\n")]));
        await choose(page, log);
        const actual = entriesOf((await saved(page, "Save HAR"))[1]);
        const expected = entriesOf((await cli(["--har"], log)).out);
        assert.ok(expected.length >= traces.length);
        assert.equal(actual.length, expected.length);
        expected.forEach((entry, index) => assert.deepEqual(actual[index], entry));
      });
    }
  }));
