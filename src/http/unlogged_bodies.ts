import { encodeLatin1 } from "../core/bytes.ts";
import type { HttpResponse, Side } from "../core/exchange.ts";
import { headerTokens, mediaType } from "../core/headers.ts";
import { lineEndReadings, type PrintedBody, PrintedText } from "./printed_body.ts";

const TLS_HEADER_SIZE = 5;

export interface Recovery {
  body?: PrintedBody;
  warning?: [text: string, line: number];
}

/** The places beside a log of `-v` where the bodies of one exchange may stand. */
export class UnloggedBodies {
  /** The request body in the command above the log. */
  commandData: Uint8Array | undefined;
  /** What curl printed after the head of the reply. */
  readonly response: PrintedText = new PrintedText();
  /** What a logger printed after the head of the request. */
  #request = "";
  /** The size of the last block that curl noted without showing it. */
  #notedSize: number | undefined;

  size(side: Side): number {
    return side === "request" ? this.#request.length : this.response.length;
  }

  add(side: Side, text: string, line: number): void {
    if (side === "request") this.#request += text;
    else this.response.add(text, line);
  }

  /** curl notes data only where its output is no terminal. */
  noteData(size: number): void {
    if (size !== TLS_HEADER_SIZE || this.#notedSize === undefined) this.#notedSize = size;
  }

  /** A request body counts only where it has the announced length. */
  findRequest(length: number): Uint8Array | undefined {
    const printed = lineEndReadings(this.#request)
      .flatMap((text) => [text, text.replace(/\r?\n$/, "")]).find((text) => text.length === length);
    if (printed !== undefined) return encodeLatin1(printed);
    return this.commandData?.length === length ? this.commandData : undefined;
  }

  /** `length` is that of what curl printed, where it is known. */
  findResponse({ headers, statusText }: HttpResponse, length: number | undefined): Recovery {
    const { response } = this;
    const isChunked = headerTokens(headers, "transfer-encoding").includes("chunked");
    const type = mediaType(headers);
    const body = response.find({ type, length, statusText, isChunked, notedSize: this.#notedSize });
    if (!body) {
      const line = response.doubtfulLine;
      const text = "this text may be the body, but is left out, as its extent is not certain";
      return line === undefined ? {} : { warning: [text, line] };
    }
    const size = body.bytes.length;
    if (length === undefined || length === size) return { body };
    const text = `the printed body has ${size} bytes, but its Content-Length is ${length}`;
    return { body, warning: [text, body.lines[0]] };
  }
}
