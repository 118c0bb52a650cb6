import assert from "node:assert/strict";
import { parseExchanges, toHar, toNdjson } from "../../mod.ts";
import { diff } from "../../src/diff/mod.ts";
import { SHARED, tracesIn } from "../support/files.ts";
import { assertSurvivesHar } from "../support/har.ts";

const traces = ["corpus", "failures", "wild", "pastes"].flatMap((it) => tracesIn(`${SHARED}/${it}`))
  .map(([name, bytes]) => [name, bytes, parseExchanges(bytes)])
  .filter(([, , exchanges]) => exchanges.length > 0);

Deno.test("each log is read back from its HAR", () => {
  assert.ok(traces.length > 1000);
  for (const [name, , exchanges] of traces) assertSurvivesHar(exchanges, name);
});

Deno.test("no real trace differs from its HAR or its NDJSON", () => {
  const corpus = traces.filter(([name]) => /^\d+\.\d+\.\d+[/-]/.test(name));
  assert.ok(corpus.length > 800);
  for (const [name, bytes, exchanges] of corpus) {
    for (const format of [toHar, toNdjson]) {
      assert.ok(diff(bytes, format(exchanges)).same, `${name} against ${format.name}`);
    }
  }
});
