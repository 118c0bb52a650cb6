import { CR, decodeLatin1, DOT, encodeLatin1, LF } from "../core/bytes.ts";
import type { HeaderList } from "../core/exchange.ts";
import { LimitError, type Limits } from "../core/limits.ts";
import { addField } from "./head.ts";

const MAX_SIZE_LINE = 1024;
const SIZE_LINE = /^([\da-f]{1,13})[ \t]*(?:;.*)?$/i;

/** Whether the start of a body has chunk framing: proven by a whole chunk, or only so far. */
export type Framing = "no" | "unknown" | "likely" | "yes";

/**
 * curl 8.5 logs a chunked body without its framing, and an HTTP/2 upload has none although its
 * header says so. `dotted` says that a dot may stand for CR or LF.
 */
export function sniffFraming(bytes: Uint8Array, dotted: boolean): Framing {
  const start = decodeLatin1(bytes.subarray(0, MAX_SIZE_LINE));
  const line = /^([\da-f]{1,13}) *(?:;[^\r\n.]*)?([\r.][\n.]?)?/i.exec(start);
  const isBreak = (text: string): boolean =>
    "\r\n".startsWith(text) || (dotted && /^[\r.][\n.]?$/.test(text));
  if (!line || !isBreak(line[2] ?? "")) return "no";
  if (line[2]?.length !== 2) return line[0].length === bytes.length ? "unknown" : "no";
  const size = parseInt(line[1], 16);
  const end = line[0].length + size;
  const after = decodeLatin1(bytes.subarray(end, end + 2));
  if (size === 0 && /^[\w-]+:/.test(start.slice(end))) return "yes";
  if (!isBreak(after)) return size === 0 ? "likely" : "no";
  return after.length === 2 ? "yes" : "likely";
}

/** Removes chunk framing. */
export class Dechunker {
  readonly trailers: HeaderList = [];
  #state: "size" | "data" | "break" | "trailers" | "done" | "lost" = "size";
  #line = "";
  #remaining = 0;
  #trailerSize = 0;
  readonly #emit: (content: Uint8Array) => void;
  readonly #limits: Limits;

  constructor(emit: (content: Uint8Array) => void, limits: Limits) {
    this.#emit = emit;
    this.#limits = limits;
  }

  get isDone(): boolean {
    return this.#state === "done";
  }

  /** Whether the framing broke, so that the content is a best effort. */
  get isLost(): boolean {
    return this.#state === "lost";
  }

  /** Allows for bytes that the trace has lost, or gained where `size` is negative. */
  skip(size: number): void {
    if (this.#state === "data" && size <= this.#remaining) this.#consume(size);
    else if (size !== 0 && !this.isDone) this.#state = "lost";
  }

  write(bytes: Uint8Array, dotted: boolean): void {
    let index = 0;
    while (index < bytes.length && !this.isDone) {
      if (this.#state === "lost") return this.#salvage(bytes.subarray(index));
      if (this.#state === "data") {
        const content = bytes.subarray(index, index + this.#remaining);
        index += content.length;
        this.#consume(content.length);
        this.#emit(content);
      } else {
        this.#readFraming(bytes[index++], dotted);
      }
    }
  }

  #consume(count: number): void {
    this.#remaining -= count;
    if (this.#remaining === 0) this.#state = "break";
  }

  #readFraming(byte: number, dotted: boolean): void {
    const inTrailers = this.#state === "trailers";
    if (inTrailers && ++this.#trailerSize > this.#limits.maxHeaderSize) {
      throw new LimitError("maxHeaderSize", this.#limits);
    }
    const last = this.#line.charCodeAt(this.#line.length - 1);
    const endsLine = byte === LF || (dotted && byte === DOT && (last === DOT || last === CR));
    if (!endsLine) {
      this.#line += String.fromCharCode(byte);
      const allowed = this.#state === "break" ? 1 : MAX_SIZE_LINE;
      if (!inTrailers && this.#line.length > allowed) this.#lose(this.#line);
      return;
    }
    const line = last === CR || byte === DOT ? this.#line.slice(0, -1) : this.#line;
    this.#line = "";
    if (inTrailers) {
      if (line === "") this.#state = "done";
      else addField(this.trailers, line);
    } else if (this.#state === "break") {
      if (line === "") this.#state = "size";
      else this.#lose(line);
    } else {
      const size = SIZE_LINE.exec(line);
      if (!size) return this.#lose(`${line}\r\n`);
      this.#remaining = parseInt(size[1], 16);
      this.#state = this.#remaining > 0 ? "data" : "trailers";
    }
  }

  #lose(text: string): void {
    this.#state = "lost";
    this.#emit(encodeLatin1(text));
  }

  /** Keeps all but what looks like a size line. */
  #salvage(bytes: Uint8Array): void {
    const text = decodeLatin1(bytes).replace(/(?:^|\r\n)(?:[\da-f]{1,8}\r\n|$)/gi, "");
    this.#emit(encodeLatin1(text.replace(/^\r\n$/, "")));
  }
}
