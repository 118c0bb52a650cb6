import { DOT, isBlank, LF, SPACE } from "../core/bytes.ts";

export const MISMATCH = -1;
export const WHOLE_LINE = -2;

interface Cursor {
  bytes: Uint8Array;
  position: number;
  /** Whether a dot in the bytes can stand for any byte that is not printable. */
  dotted: boolean;
}

/**
 * Recognises the body that `curl --trace -` prints after a block. That body can look like a trace,
 * so only comparing it with the block tells the two apart.
 */
export class Echo {
  #cursors: Cursor[] = [];

  get isExpected(): boolean {
    return this.#cursors.length > 0;
  }

  /** Expects one of these, the likeliest first. They must stay unchanged while they are expected. */
  expect(candidates: Uint8Array[], dotted: boolean): void {
    this.#cursors = candidates.map((bytes) => ({ bytes, position: 0, dotted }));
  }

  cancel(): void {
    this.#cursors = [];
  }

  /**
   * Compares a line, given without its LF. Returns `WHOLE_LINE`, `MISMATCH`, or the index at which
   * the echo ends and something else begins.
   */
  match(line: Uint8Array, start: number, end: number): number {
    const cursors = this.#cursors;
    let kept = 0;
    for (const cursor of cursors) {
      const result = advance(cursor, line, start, end);
      if (result === MISMATCH) continue;
      if (cursor.position < cursor.bytes.length) cursors[kept++] = cursor;
      else if (kept === 0) {
        this.cancel();
        return result;
      }
    }
    if (kept === 0) return MISMATCH;
    cursors.length = kept;
    return WHOLE_LINE;
  }
}

function standsFor(logged: number, printed: number, dotted: boolean): boolean {
  return logged === printed || (dotted && logged === DOT && (printed < SPACE || printed >= 0x7f));
}

function advance(cursor: Cursor, line: Uint8Array, index: number, end: number): number {
  const { bytes, dotted } = cursor;
  let { position } = cursor;
  while (
    index < end && position < bytes.length && standsFor(bytes[position], line[index], dotted)
  ) {
    index++;
    position++;
  }
  if (position === bytes.length) {
    cursor.position = position;
    return index < end ? index : WHOLE_LINE;
  }
  // Saving the trace may have changed line ends and trimmed blanks.
  while (index < end && isBlank(line[index])) index++;
  while (position < bytes.length && isBlank(bytes[position])) position++;
  if (index < end || (position < bytes.length && !standsFor(bytes[position], LF, dotted))) {
    return MISMATCH;
  }
  cursor.position = position + 1;
  return WHOLE_LINE;
}
