import assert from "node:assert/strict";
import { parseLog } from "../../mod.ts";
import { diagnoseLog } from "../../src/explain/explainer.ts";
import { SHARED, tracesIn } from "../support/files.ts";

Deno.test("explain: no error for a transfer that ended in a whole 2xx reply", () => {
  const alarms = [];
  let checked = 0;
  for (const folder of ["corpus", "pastes", "wild", "secrets"]) {
    for (const [name, bytes] of tracesIn(`${SHARED}/${folder}`)) {
      const log = parseLog(bytes);
      for (const { transfer, findings } of diagnoseLog(log)) {
        const { request, response, complete } = log.exchanges[transfer.exchanges.at(-1)] ?? {};
        if (!complete || request?.method === "CONNECT" || !/^2/.test(response?.status)) continue;
        checked++;
        if (findings[0]?.severity === "error") {
          alarms.push(`${folder}/${name} ${findings[0].cause}`);
        }
      }
    }
  }
  assert.ok(checked > 1000);
  assert.deepEqual(alarms, []);
});
