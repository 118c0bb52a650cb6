import { type ByteBuffer, CR, DOT, LF, SPACE } from "../../core/bytes.ts";
import type { Cursor } from "../../input/line_splitter.ts";
import { NIBBLES, skipOffset } from "./plain_bytes.ts";

export const ROW_BYTES = 16;
/** Where the text column starts, counted from the first hex digit. */
export const TEXT_COLUMN = 3 * ROW_BYTES;

/** What the text column shows for each byte. Versions differ on 0x7F, which is left to `showsAs`. */
const SHOWN = new Uint8Array(256).map((_, byte) => byte >= SPACE && byte < 0x7f ? byte : DOT);

export function showsAs(byte: number, character: number): boolean {
  return SHOWN[byte] === character || (byte === 0x7f && character === byte);
}

/**
 * Decodes up to `count` bytes from the rows at the cursor, and stops at a row that is not whole or
 * not exactly as curl writes it. Returns the number of bytes.
 */
export function decodeRows(
  cursor: Cursor,
  offset: number,
  count: number,
  buffer: ByteBuffer,
): number {
  const { bytes } = cursor;
  buffer.reserve(count);
  const target = buffer.bytes;
  let decoded = 0;
  while (decoded < count) {
    const width = Math.min(ROW_BYTES, count - decoded);
    const hex = skipOffset(bytes, cursor.position, offset + decoded);
    const text = hex + TEXT_COLUMN;
    let end = text + width;
    if (hex < 0 || end >= bytes.length) break;
    if (bytes[end] === CR && end + 1 < bytes.length) end++;
    let faults = bytes[end] ^ LF;
    const to = buffer.length;
    for (let column = 0, index = hex; column < width; column++, index += 3) {
      const byte = (NIBBLES[bytes[index]] << 4) | NIBBLES[bytes[index + 1]];
      target[to + column] = byte;
      faults |= (byte >> 8) | (bytes[index + 2] ^ SPACE);
      if (!showsAs(byte & 0xff, bytes[text + column])) faults = 1;
    }
    for (let index = hex + 3 * width; index < text; index++) faults |= bytes[index] ^ SPACE;
    if (faults !== 0) break;
    decoded += width;
    buffer.length += width;
    cursor.position = end + 1;
    cursor.lines++;
  }
  return decoded;
}
