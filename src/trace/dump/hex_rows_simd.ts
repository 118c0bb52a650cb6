import { type ByteBuffer, CR, decodeBase64 } from "../../core/bytes.ts";
import type { Cursor } from "../../input/line_splitter.ts";
import { ROW_BYTES, TEXT_COLUMN } from "./hex_rows.ts";
import { HEX_ROWS_WASM } from "./hex_rows_wasm.ts";
import { offsetDigits } from "./plain_bytes.ts";

interface Kernel {
  memory: Uint8Array;
  decode(
    source: number,
    target: number,
    rows: number,
    offset: number,
    digits: number,
    stride: number,
  ): number;
}

// The kernel reads 16 bytes back from an offset's end, and its memory has four pages.
const SOURCE = 16;
const TARGET = 3 * 65536;
const MAX_ROWS = 2048;
// Fewer rows do not pay for the copying, nor a small trace for the compiling.
const MIN_ROWS = 8;
const WARM_UP_ROWS = 2000;

/** Null where the runtime has no WebAssembly SIMD. */
let kernel: Kernel | null | undefined;
let rowsSeen = 0;

function loadKernel(): Kernel | null {
  try {
    const module = new WebAssembly.Module(decodeBase64(HEX_ROWS_WASM) as BufferSource);
    const { memory, decode } = new WebAssembly.Instance(module).exports;
    return {
      memory: new Uint8Array((memory as WebAssembly.Memory).buffer),
      decode: decode as Kernel["decode"],
    };
  } catch {
    return null;
  }
}

/** As `decodeRows`, but only for runs of full rows. What it leaves is left to that function. */
export function decodeRowsWithSimd(
  cursor: Cursor,
  offset: number,
  count: number,
  target: ByteBuffer,
): number {
  if (count < MIN_ROWS * ROW_BYTES || offset + count > 0x7fffffff) return 0;
  if (kernel === undefined && (rowsSeen += count / ROW_BYTES) > WARM_UP_ROWS) kernel = loadKernel();
  if (!kernel) return 0;
  const { bytes } = cursor;
  for (let decoded = 0;;) {
    const { position } = cursor;
    const digits = offsetDigits(offset + decoded);
    const width = digits + 2 + TEXT_COLUMN + ROW_BYTES;
    if (position + width >= bytes.length) return decoded;
    const stride = width + (bytes[position + width] === CR ? 2 : 1);
    const bytesWanted = Math.min(count - decoded, 16 ** digits - offset - decoded);
    const rows = Math.floor(
      Math.min(MAX_ROWS, bytesWanted / ROW_BYTES, (bytes.length - position) / stride),
    );
    if (rows === 0) return decoded;
    kernel.memory.set(bytes.subarray(position, position + rows * stride), SOURCE);
    const good = kernel.decode(SOURCE, TARGET, rows, offset + decoded, digits, stride);
    target.append(kernel.memory.subarray(TARGET, TARGET + good * ROW_BYTES));
    cursor.position += good * stride;
    cursor.lines += good;
    decoded += good * ROW_BYTES;
    if (good < rows) return decoded;
  }
}
