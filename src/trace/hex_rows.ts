import { CR, DOT, LF, SPACE } from "../core/bytes.ts";
import type { Cursor } from "./dialect.ts";

export const ROW_BYTES = 16;
/** Where the text column starts, counted from the first hex digit. */
export const TEXT_COLUMN = 3 * ROW_BYTES;
const COLON = 0x3a;

/** The value of each hex digit as curl writes it. Any other character spoils a sum for good. */
const NIBBLES = new Int16Array(256).fill(-256);
for (let value = 0; value < 16; value++) NIBBLES[value.toString(16).charCodeAt(0)] = value;

/** What the text column shows for each byte. Versions differ on 0x7F, which is left to `showsAs`. */
const SHOWN = new Uint8Array(256).map((_, byte) => byte >= SPACE && byte < 0x7f ? byte : DOT);

export function showsAs(byte: number, character: number): boolean {
  return SHOWN[byte] === character || (byte === 0x7f && character === byte);
}

/** The index after `0040: ` where the line at `start` begins with this offset, else -1. */
export function skipOffset(bytes: Uint8Array, start: number, offset: number): number {
  const digits = offset < 0x10000 ? 4 : offset.toString(16).length;
  const colon = start + digits;
  if (colon + 2 >= bytes.length || bytes[colon] !== COLON || bytes[colon + 1] !== SPACE) return -1;
  let value = 0;
  for (let index = start; index < colon; index++) {
    const nibble = NIBBLES[bytes[index]];
    if (nibble < 0) return -1;
    value = value * 16 + nibble;
  }
  return value === offset ? colon + 2 : -1;
}

/**
 * Decodes up to `count` bytes from the rows at the cursor, and stops at a row that is not whole or
 * not exactly as curl writes it. Returns the number of bytes.
 */
export function decodeRows(
  cursor: Cursor,
  offset: number,
  count: number,
  target: Uint8Array,
  targetStart: number,
): number {
  const { bytes } = cursor;
  let decoded = 0;
  while (decoded < count) {
    const width = Math.min(ROW_BYTES, count - decoded);
    const hex = skipOffset(bytes, cursor.position, offset + decoded);
    const text = hex + TEXT_COLUMN;
    let end = text + width;
    if (hex < 0 || end >= bytes.length) break;
    if (bytes[end] === CR && end + 1 < bytes.length) end++;
    // One test for the whole row keeps branches out of the loop.
    let faults = bytes[end] ^ LF;
    const to = targetStart + decoded;
    for (let column = 0, index = hex; column < width; column++, index += 3) {
      const byte = (NIBBLES[bytes[index]] << 4) | NIBBLES[bytes[index + 1]];
      target[to + column] = byte;
      faults |= (byte >> 8) | (bytes[index + 2] ^ SPACE) |
        (SHOWN[byte & 0xff] ^ bytes[text + column]);
    }
    for (let index = hex + 3 * width; index < text; index++) faults |= bytes[index] ^ SPACE;
    if (faults !== 0) break;
    decoded += width;
    cursor.position = end + 1;
    cursor.lines++;
  }
  return decoded;
}
