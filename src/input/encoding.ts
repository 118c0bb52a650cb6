import { concatBytes, copyBytes, encodeUtf8, NO_BYTES } from "../core/bytes.ts";

const SNIFF_LENGTH = 4;

/** Drops a byte-order mark and turns UTF-16, which PowerShell's `>` writes, into UTF-8. */
export class Transcoder {
  #start: Uint8Array | undefined = NO_BYTES;
  #utf16: InstanceType<typeof TextDecoder> | undefined;

  write(chunk: Uint8Array): Uint8Array {
    if (this.#start) {
      chunk = this.#start.length > 0 ? concatBytes([this.#start, chunk]) : chunk;
      if (chunk.length < SNIFF_LENGTH) {
        this.#start = copyBytes(chunk);
        return NO_BYTES;
      }
      this.#start = undefined;
      if (chunk[0] === 0xef && chunk[1] === 0xbb && chunk[2] === 0xbf) return chunk.subarray(3);
      const encoding = sniffUtf16(chunk);
      if (encoding) this.#utf16 = new TextDecoder(encoding);
    }
    return this.#utf16 ? encodeUtf8(this.#utf16.decode(chunk, { stream: true })) : chunk;
  }

  /** What is left at the end of the input. */
  close(): Uint8Array {
    return this.#start ?? NO_BYTES;
  }
}

function sniffUtf16([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a && !b && c && !d)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (!a && b && !c && d)) return "utf-16be";
  return undefined;
}
