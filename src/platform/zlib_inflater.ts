import { concatBytes, copyBytes, NO_BYTES } from "../core/bytes.ts";
import { CodingError, type Inflater, type OpenInflater } from "../core/decompression.ts";

/**
 * The native handle inside a `node:zlib` stream. The public API either needs the whole input or is
 * asynchronous; `writeSync`, on which zlib's own `*Sync` functions are built, is neither. It is the
 * same in Deno, Bun and Node, and the tests run it on each.
 */
interface ZlibStream {
  _handle: {
    onerror: () => void;
    writeSync(
      flush: number,
      input: Uint8Array,
      inputStart: number,
      inputLength: number,
      output: Uint8Array,
      outputStart: number,
      outputLength: number,
    ): void;
    close(): void;
  };
  /** The room left in the output, and the bytes left in the input. */
  _writeState: Uint32Array;
}

type Zlib = Record<string, (() => ZlibStream) | undefined>;

const FACTORIES: Record<string, string> = {
  "gzip": "createGunzip",
  "x-gzip": "createGunzip",
  "deflate": "createInflate",
  "br": "createBrotliDecompress",
  "zstd": "createZstdDecompress",
};
const NO_FLUSH = 0;
const FINISH = 4;
/** A zstd frame that holds one byte. */
const PROBE = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 0x01, 0x09, 0x00, 0x00, 0x21);
const OUTPUT_SIZE = 64 * 1024;
const spareOutputs: Uint8Array[] = [];

export const openZlibInflater: OpenInflater = (coding, emit) => new ZlibInflater(coding, emit);

// Loaded on first use: it costs a quarter of the start-up time.
function loadZlib(): Zlib {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return (process?.getBuiltinModule?.("node:zlib") ?? {}) as Zlib;
}

/** Removes one content coding, synchronously and piece by piece. */
class ZlibInflater implements Inflater {
  readonly #coding: string;
  readonly #emit: (bytes: Uint8Array) => void;
  #stream: ZlibStream | undefined;
  #output = NO_BYTES;
  #start = NO_BYTES;
  #hasFailed = false;

  constructor(coding: string, emit: (bytes: Uint8Array) => void) {
    this.#coding = coding;
    this.#emit = emit;
  }

  write(bytes: Uint8Array): void {
    if (!this.#stream) {
      if (this.#start.length > 0) bytes = concatBytes([this.#start, bytes]);
      // Two bytes tell zlib's wrapper from the bare deflate that some servers send.
      if (bytes.length < 2) return void (this.#start = copyBytes(bytes));
      this.#open(bytes);
    }
    for (let left = bytes.length;;) {
      const [written, unread] = this.#step(bytes.subarray(bytes.length - left), NO_FLUSH);
      if (written > 0) this.#emit(this.#output.subarray(0, written));
      if (written < OUTPUT_SIZE && unread === 0) return;
      if (written === 0 && unread === left) {
        // This is all that Deno's brotli says of corrupt data. After the others it is padding.
        if (this.#coding === "br") throw new CodingError("it is corrupt");
        return;
      }
      left = unread;
    }
  }

  /** Throws where the coded data has not ended. */
  finish(): void {
    if (!this.#stream && this.#start.length === 0) return;
    if (!this.#stream) {
      this.#open(this.#start);
      this.write(this.#start);
    }
    if (this.#coding !== "br" && this.#coding !== "zstd") return void this.#step(NO_BYTES, FINISH);
    // Deno does not report that these are cut short. A decoder that has ended either leaves
    // further input alone, or reads it as a new frame.
    const [written, unread] = this.#step(PROBE, NO_FLUSH);
    const hasEnded = unread === PROBE.length || (written === 1 && this.#output[0] === PROBE.at(-1));
    if (!hasEnded) throw new CodingError("it ends early");
  }

  close(): void {
    if (!this.#stream) return;
    this.#stream._handle.close();
    this.#stream = undefined;
    spareOutputs.push(this.#output);
  }

  #open([first, second]: Uint8Array): void {
    const coding = this.#coding;
    if (!Object.hasOwn(FACTORIES, coding)) throw new CodingError("this coding is not known");
    const isBare = coding === "deflate" &&
      ((first & 0x0f) !== 8 || (first * 256 + second) % 31 !== 0);
    const create = loadZlib()[isBare ? "createInflateRaw" : FACTORIES[coding]];
    if (!create) throw new CodingError(`this runtime has no ${coding}`);
    this.#stream = create();
    this.#stream._handle.onerror = () => this.#hasFailed = true;
    this.#output = spareOutputs.pop() ?? new Uint8Array(OUTPUT_SIZE);
  }

  #step(input: Uint8Array, flush: number): [written: number, unread: number] {
    const { _handle: handle, _writeState: state } = this.#stream!;
    try {
      handle.writeSync(flush, input, 0, input.length, this.#output, 0, OUTPUT_SIZE);
    } catch {
      this.#hasFailed = true;
    }
    // The runtimes' own messages differ, and say no more than this.
    if (this.#hasFailed) {
      throw new CodingError(
        input.length > 0 && input !== PROBE ? "it is corrupt" : "it ends early",
      );
    }
    return [OUTPUT_SIZE - state[0], state[1]];
  }
}
