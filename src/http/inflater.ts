import { concatBytes, copyBytes, NO_BYTES } from "../core/bytes.ts";

/**
 * The native handle inside a `node:zlib` stream. The public API either needs the whole input or is
 * asynchronous; `writeSync`, on which zlib's own `*Sync` functions are built, is neither. It is the
 * same in Deno, Bun and Node, and the tests run it on each.
 */
interface ZlibStream {
  _handle: {
    onerror: (message: string) => void;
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

/** The zlib factory of each coding, and its flush modes for going on and for finishing. */
const CODINGS: Record<string, [factory: string, go: number, finish: number]> = {
  "gzip": ["createGunzip", 2, 4],
  "x-gzip": ["createGunzip", 2, 4],
  "deflate": ["createInflate", 2, 4],
  "br": ["createBrotliDecompress", 0, 2],
  "zstd": ["createZstdDecompress", 0, 2],
};
const OUTPUT_SIZE = 64 * 1024;
const spareOutputs: Uint8Array[] = [];

/** Says why a content coding cannot be removed. */
export class CodingError extends Error {}

// Loaded on first use: it costs a quarter of the start-up time.
function loadZlib(): Zlib {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return (process?.getBuiltinModule?.("node:zlib") ?? {}) as Zlib;
}

/** Removes one content coding, synchronously and piece by piece. */
export class Inflater {
  readonly #coding: string;
  readonly #emit: (bytes: Uint8Array) => void;
  #stream: ZlibStream | undefined;
  #output = NO_BYTES;
  #start = NO_BYTES;
  #failure: string | undefined;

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
    this.#run(bytes, CODINGS[this.#coding][1]);
  }

  /** Throws where the coded data has not ended. */
  finish(): void {
    if (this.#stream) return this.#run(NO_BYTES, CODINGS[this.#coding][2]);
    if (this.#start.length === 0) return;
    this.#open(this.#start);
    this.#run(this.#start, CODINGS[this.#coding][2]);
  }

  close(): void {
    if (!this.#stream) return;
    this.#stream._handle.close();
    this.#stream = undefined;
    spareOutputs.push(this.#output);
  }

  #open([first, second]: Uint8Array): void {
    const coding = this.#coding;
    if (!Object.hasOwn(CODINGS, coding)) throw new CodingError("this coding is not known");
    const isBare = coding === "deflate" &&
      ((first & 0x0f) !== 8 || (first * 256 + second) % 31 !== 0);
    const create = loadZlib()[isBare ? "createInflateRaw" : CODINGS[coding][0]];
    if (!create) throw new CodingError(`this runtime has no ${coding}`);
    this.#stream = create();
    this.#stream._handle.onerror = (message) => this.#failure = message;
    this.#output = spareOutputs.pop() ?? new Uint8Array(OUTPUT_SIZE);
  }

  #run(input: Uint8Array, flush: number): void {
    const { _handle: handle, _writeState: state } = this.#stream!;
    const output = this.#output;
    for (let left = input.length;;) {
      try {
        handle.writeSync(flush, input, input.length - left, left, output, 0, output.length);
      } catch (error) {
        this.#failure = (error as Error).message;
      }
      if (this.#failure !== undefined) throw new CodingError(this.#failure);
      const [room, unread] = state;
      if (room < output.length) this.#emit(output.subarray(0, output.length - room));
      // Input that is left although it was offered twice is padding after the coded data.
      if (room > 0 && (unread === 0 || unread === left)) return;
      left = unread;
    }
  }
}
