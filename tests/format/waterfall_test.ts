import assert from "node:assert/strict";
import { toSummary } from "../../mod.ts";

/** The right part of the waterfall of exchanges that wait from each time for so many ms. */
function axesAndBars(...runs) {
  const exchanges = runs.map(([time, wait]) => ({
    request: null,
    response: null,
    complete: false,
    time,
    timings: { wait, total: wait },
  }));
  const lines = toSummary(exchanges).split("\n\n")[1].trimEnd().split("\n");
  return lines.map((line) => line.slice(59).replace(/ {2,}(?=\+?\d)/, " to "));
}

const bar = (blank, length) => `|${(" ".repeat(blank) + "w".repeat(length)).padEnd(40)}|`;

Deno.test("exchanges that follow each other share a scale, also across midnight", () => {
  assert.deepEqual(axesAndBars(["23:59:59.990000", 10], ["00:00:00.005000", 5]), [
    "0 to 20.0 ms",
    bar(0, 20),
    bar(30, 10),
  ]);
});

Deno.test("runs that lie apart each get a scale, whichever came first", () => {
  const runs = [["10:00:00.000000", 4], ["10:00:00.004000", 4], ["10:00:00.300000", 2], [
    "09:00:00.000000",
    5000,
  ], ["09:00:07.000000", 1]];
  assert.deepEqual(axesAndBars(...runs), [
    "10:00:00.000 to +8.0 ms",
    bar(0, 20),
    bar(20, 20),
    "10:00:00.300 to +2.0 ms",
    bar(0, 40),
    "09:00:00.000 to +5000.0 ms",
    bar(0, 40),
    "09:00:07.000 to +1.0 ms",
    bar(0, 40),
  ]);
});
