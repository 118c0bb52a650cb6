import assert from "node:assert/strict";
import { isUtf8 } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import { parseExchanges } from "../../mod.ts";
import { SHARED, tracesIn } from "../support/files.ts";
import { withoutWarnings } from "../support/parse.ts";
import { ESCAPES, LAYOUTS } from "../support/pastes.ts";

// JSON holds only Unicode, and a large body adds nothing but time.
const traces = tracesIn(`${SHARED}/corpus`).filter(([, log]) => log.length < 20_000 && isUtf8(log));
const read = (log) => withoutWarnings(parseExchanges(log));
const clean = traces.map(([, log]) => read(log));

for (const [name, change] of Object.entries({ ...ESCAPES, ...LAYOUTS })) {
  Deno.test(`the corpus reads the same as ${name}`, () => {
    assert.ok(traces.length > 500);
    const faults = traces.filter(([, log], index) =>
      !isDeepStrictEqual(read(change(log)), clean[index])
    );
    assert.deepEqual(faults.map(([path]) => path), []);
  });
}
