import { encodeUtf8 } from "../core/bytes.ts";
import type { OpenInflater } from "../core/decompression.ts";
import { LimitError, type Limits, withDefaultLimits } from "../core/limits.ts";
import type { PartSink } from "../core/parts.ts";
import { openZlibInflater } from "../platform/zlib_inflater.ts";
import { type ReadOptions, TraceReader } from "../trace/reader.ts";
import { Tracker } from "../transfer/tracker.ts";

/** A log of curl, as text or as the bytes of a file. */
export type Trace = string | Uint8Array;

/** Options for reading a trace. */
export interface ParseOptions extends Partial<Limits>, ReadOptions {
  /** Removes content codings. Default: the runtime's `node:zlib`. */
  inflate?: OpenInflater;
  /**
   * Called with what belongs to no exchange, such as a connection that failed or an input that is
   * no trace. The warnings of an exchange are in its `warnings`. Default: nothing is called.
   */
  onWarning?: (message: string) => void;
}

export const NO_TRACE = "no curl trace was found in the input";

/** The one parser: a synchronous push parser, whose result does not depend on how it is fed. */
export class Parser {
  readonly #tracker: Tracker;
  readonly #reader: TraceReader;

  constructor(sink: PartSink, options: ParseOptions) {
    const limits = withDefaultLimits(options);
    const { inflate = openZlibInflater, onWarning = () => {} } = options;
    this.#tracker = new Tracker(sink, limits, inflate, onWarning);
    this.#reader = new TraceReader(this.#tracker, limits, options);
  }

  get foundTrace(): boolean {
    return this.#reader.foundTrace;
  }

  write(chunk: Trace): void {
    if (typeof chunk !== "string" && !ArrayBuffer.isView(chunk)) {
      throw new TypeError(
        `Cannot read a trace of type ${typeof chunk}: pass a string or a Uint8Array`,
      );
    }
    // A plain view: the methods of Node's `Buffer` are slower, and would make each call polymorphic.
    const bytes = typeof chunk === "string"
      ? encodeUtf8(chunk)
      : new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    this.#guard(() => this.#reader.write(bytes));
  }

  close(): void {
    this.#guard(() => {
      this.#reader.close();
      this.#tracker.close();
    });
  }

  /** Past a limit, delivers what was read before, and adds the line to the error. */
  #guard(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      error.message = `Cannot read line ${this.#reader.line}: ${error.message}`;
      try {
        this.#tracker.close();
      } catch (again) {
        if (!(again instanceof LimitError)) throw again;
      }
      throw error;
    }
  }
}
