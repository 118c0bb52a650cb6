import fc from "fast-check";
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { wasmModuleSource } from "../../scripts/build_wasm.ts";
import { ByteBuffer } from "../../src/core/bytes.ts";
import { decodeRows } from "../../src/trace/dump/hex_rows.ts";
import { decodeRowsWithSimd } from "../../src/trace/dump/hex_rows_simd.ts";
import { CLI, run } from "../support/cli.ts";
import { inTempDir, ROOT } from "../support/files.ts";
import { exchange, hex } from "../support/render.ts";

// Long enough for offsets of five digits.
const DATA = Buffer.from(
  Array.from({ length: 0x10100 }, (_, index) => (index * 7 + (index >> 8)) & 0xff),
);
const ROWS = hex([["<", "data", DATA]]).toString("latin1").replace(/.*\n/, "");

function decoded(decode, bytes) {
  const cursor = { bytes, position: 0, lines: 0 };
  const buffer = new ByteBuffer();
  return [
    decode(cursor, 0, DATA.length, buffer),
    cursor.position,
    cursor.lines,
    Buffer.from(buffer.view()).toString("latin1"),
  ];
}

Deno.test("the SIMD decoder takes the same rows as the table decoder", () => {
  for (const text of [ROWS, ROWS.replaceAll("\n", "\r\n")]) {
    const clean = new Uint8Array(Buffer.from(text, "latin1"));
    assert.equal(decoded(decodeRowsWithSimd, clean)[3], DATA.toString("latin1"));
    const place = fc.oneof(fc.nat(4000), fc.nat(2000).map((back) => clean.length - 1 - back));
    fc.assert(
      fc.property(place, fc.integer({ min: 0, max: 255 }), (index, byte) => {
        const bytes = clean.with(index, byte);
        // The kernel may leave a row whose line end differs from the one before, never take more.
        if (byte === 0x0a && clean[index] === 0x0d) return;
        assert.deepEqual(decoded(decodeRowsWithSimd, bytes), decoded(decodeRows, bytes));
      }),
      { seed: 4, numRuns: 700 },
    );
  }
});

Deno.test("without WebAssembly, the table decoder gives the same", () =>
  inTempDir(async (folder) => {
    await Deno.writeTextFile(`${folder}/no_wasm.ts`, "delete globalThis.WebAssembly;");
    const { bytes } = await run([
      ...CLI.slice(0, 2),
      "--preload",
      `${folder}/no_wasm.ts`,
      CLI[2],
      "-f",
      "body",
    ], hex(exchange({ body: DATA })));
    assert.ok(DATA.equals(bytes));
  }));

Deno.test("the committed WebAssembly is built from its source", async () => {
  assert.equal(
    Deno.readTextFileSync(`${ROOT}/src/trace/dump/hex_rows_wasm.ts`),
    await wasmModuleSource(),
  );
});
