/** What the decompression of every platform must do. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { connect, DONE, hex, reply, request } from "./render.ts";

const bytesOf = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece, "latin1")));
const flipped = (bytes, index) => bytes.map((byte, at) => at === index ? byte ^ 1 : byte);

/** Rows of [name, coding, coded bytes, content]; without content, the body must stay coded. */
export function codingCases() {
  const text = bytesOf(Array.from({ length: 30_000 }, (_, index) => index ** 2 % 9973).join());
  const coded = {
    gzip: zlib.gzipSync(text),
    deflate: zlib.deflateSync(text),
    br: zlib.brotliCompressSync(text, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } }),
    zstd: zlib.zstdCompressSync(text),
  };
  const { gzip, deflate } = coded;
  const header = "\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0abname\0comment\0\0\0";
  return [
    ...Object.entries(coded).flatMap(([coding, bytes]) => [
      ["whole", coding, bytes, text],
      ["cut in the middle", coding, bytes.subarray(0, 3000)],
      ["cut at the end", coding, bytes.subarray(0, -3)],
      ["not coded", coding, bytesOf("plain text, whatever the header says")],
    ]),
    ["nothing", "gzip", zlib.gzipSync(""), bytesOf()],
    ["nothing", "br", bytesOf("\x06"), bytesOf()],
    ["stored blocks", "x-gzip", zlib.gzipSync(text, { level: 0 }), text],
    ["every optional field", "gzip", bytesOf(header, gzip.subarray(10)), text],
    ["two members", "gzip", bytesOf(gzip, gzip), bytesOf(text, text)],
    ["a newline after it", "gzip", bytesOf(gzip, "\n"), text],
    ["text after it", "gzip", bytesOf(gzip, "<!-- cached -->"), text],
    ["zlib's wrapper", "gzip", deflate, text],
    ["no wrapper", "deflate", zlib.deflateRawSync(text), text],
    ["a wrong checksum", "gzip", flipped(gzip, gzip.length - 6)],
    ["a wrong length", "gzip", flipped(gzip, gzip.length - 4)],
    ["a wrong checksum", "deflate", flipped(deflate, deflate.length - 1)],
    ["a chain", "gzip, br", zlib.brotliCompressSync(gzip), text],
  ];
}

/** Rows of [coding, coded bytes], each of which holds 20 MB. */
export function bombs() {
  const zeros = Buffer.alloc(20_000_000);
  const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: 2 };
  return [
    ["gzip", zlib.gzipSync(zeros)],
    ["br", zlib.brotliCompressSync(zeros, { params })],
    ["zstd", zlib.zstdCompressSync(zeros)],
  ];
}

/** A trace of one reply, whose body comes in blocks of the given sizes in turn. */
export function codedTrace(coding, coded, sizes = [16_384]) {
  const blocks = [];
  for (let start = 0; start < coded.length;) {
    blocks.push(["<", "data", coded.subarray(start, start += sizes[blocks.length % sizes.length])]);
  }
  const head = reply("200 OK", `Content-Encoding: ${coding}`, `Content-Length: ${coded.length}`);
  return hex([...connect(), ...request("GET /"), ...head, ...blocks, DONE]);
}

export function assertDecoded([name, coding, coded, content], { response, warnings = [] }) {
  const label = `${coding}: ${name}: ${warnings}`;
  assert.equal(response.body.coding, content ? undefined : coding, label);
  assert.ok(Buffer.from(content ?? coded).equals(response.body.bytes), label);
  assert.equal(/does not decompress/.test(warnings), !content, label);
}
