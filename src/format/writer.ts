import type { Exchange } from "../core/exchange.ts";
import { type PartSink, replay } from "../core/parts.ts";
import type { Output } from "./output.ts";

export interface WriterOptions {
  /** For `raw`: remove chunk framing and content coding. */
  decode?: boolean;
  /** For `pretty` and `summary`. */
  color?: boolean;
}

/** Writes exchanges in one format. */
export interface Writer {
  write(exchange: Exchange): void;
  /** Where the format need not hold a body, it can take the parts instead. */
  parts?: PartSink;
  close?(): void;
}

/** A format's file exports this as `open`. */
export type OpenWriter = (output: Output, options: WriterOptions) => Writer;

export function streamingWriter(parts: PartSink, close?: () => void): Writer {
  return { write: (exchange) => replay(exchange, parts), parts, close };
}
