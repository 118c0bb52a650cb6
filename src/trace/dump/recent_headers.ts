import type { Cursor } from "../../input/line_splitter.ts";

/** A block of a dump that holds one received header line. */
interface Entry {
  /** Its heading and rows as they stand in the input. */
  copy: Uint8Array;
  input: DataView;
  length: number;
  lines: number;
  text: string;
}

const SLOTS = 128;
const MAX_LENGTH = 640;

/**
 * Most header lines of a long trace repeat. Comparing a block with an earlier one, four bytes at a
 * time, is cheaper than decoding it again.
 */
export class RecentHeaders {
  readonly #entries: (Entry | undefined)[] = new Array(SLOTS).fill(undefined);
  #bytes: Uint8Array | undefined;
  #view!: DataView;

  /** The block at the cursor, if it is a known one. `size` is that in its heading. */
  find({ bytes, position }: Cursor, size: number): Entry | undefined {
    const entry = this.#entries[size % SLOTS];
    if (!entry || position + entry.length > bytes.length) return undefined;
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    const view = this.#view;
    const { input, length } = entry;
    const last = length - 4;
    for (let index = 0; index < last; index += 4) {
      if (view.getInt32(position + index, true) !== input.getInt32(index, true)) return undefined;
    }
    return view.getInt32(position + last, true) === input.getInt32(last, true) ? entry : undefined;
  }

  /** Remembers the block between `start` and the cursor. */
  keep(
    { bytes, position }: Cursor,
    start: number,
    size: number,
    lines: number,
    text: string,
  ): void {
    const length = position - start;
    if (length > MAX_LENGTH) return;
    const copy = this.#entries[size % SLOTS]?.copy ?? new Uint8Array(MAX_LENGTH);
    const input = this.#entries[size % SLOTS]?.input ?? new DataView(copy.buffer);
    copy.set(bytes.subarray(start, position));
    this.#entries[size % SLOTS] = { copy, input, length, lines, text };
  }
}
