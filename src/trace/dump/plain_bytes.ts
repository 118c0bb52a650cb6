/** Reads the lines of an untouched dump from its bytes, without making a string of them. */

import { CR, LF, SPACE } from "../../core/bytes.ts";
import type { Heading } from "../trace_line.ts";

const COLON = 0x3a;
const EQUALS = 0x3d;
const LETTER_D = 0x64;

/** The value of each hex digit as curl writes it. Any other character spoils a sum for good. */
export const NIBBLES: Int16Array = new Int16Array(256).fill(-256);
for (let value = 0; value < 16; value++) NIBBLES[value.toString(16).charCodeAt(0)] = value;

const LABELS = [
  ["<= Recv header, ", "response", "header"],
  ["<= Recv data, ", "response", "data"],
  ["=> Send header, ", "request", "header"],
  ["=> Send data, ", "request", "data"],
] as const;
const UNIT = " bytes (0x";
const CLOSING_BRACKET = 0x29;
// With this much in the chunk, no read of a heading goes past its end.
const MAX_HEADING_LENGTH = 60;
const MAX_DIGITS = 10;

export function offsetDigits(offset: number): number {
  return offset < 0x10000 ? 4 : offset.toString(16).length;
}

/** The index after `0040: ` where the line at `start` begins with this offset, else -1. */
export function skipOffset(bytes: Uint8Array, start: number, offset: number): number {
  const digits = offsetDigits(offset);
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

function startsWith(bytes: Uint8Array, start: number, text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    if (bytes[start + index] !== text.charCodeAt(index)) return false;
  }
  return true;
}

/** The heading of a block that is not empty, and where the next line starts. */
export function findPlainHeading(
  bytes: Uint8Array,
  start: number,
): { heading: Heading; end: number } | undefined {
  if (start + MAX_HEADING_LENGTH > bytes.length) return undefined;
  const label = LABELS[(bytes[start] === EQUALS ? 2 : 0) + (bytes[start + 8] === LETTER_D ? 1 : 0)];
  if (!startsWith(bytes, start, label[0])) return undefined;
  let index = start + label[0].length;
  let size = 0;
  for (const last = index + MAX_DIGITS; index < last && NIBBLES[bytes[index]] >>> 0 < 10; index++) {
    size = size * 10 + NIBBLES[bytes[index]];
  }
  if (size === 0 || !startsWith(bytes, index, UNIT)) return undefined;
  index += UNIT.length;
  let again = 0;
  for (const last = index + MAX_DIGITS; index < last && NIBBLES[bytes[index]] >= 0; index++) {
    again = again * 16 + NIBBLES[bytes[index]];
  }
  if (again !== size || bytes[index++] !== CLOSING_BRACKET) return undefined;
  if (bytes[index] === CR) index++;
  if (bytes[index] !== LF) return undefined;
  return {
    heading: { kind: "heading", side: label[1], part: label[2], size, countsAgree: true },
    end: index + 1,
  };
}

/** Whether a row's text starts with two pairs of hex digits. */
export function startsWithHex(bytes: Uint8Array, start: number): boolean {
  if (start + 6 > bytes.length || bytes[start + 2] !== SPACE || bytes[start + 5] !== SPACE) {
    return false;
  }
  return (NIBBLES[bytes[start]] | NIBBLES[bytes[start + 1]] | NIBBLES[bytes[start + 3]] |
    NIBBLES[bytes[start + 4]]) >= 0;
}
