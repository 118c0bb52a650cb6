import { encodeUtf8 } from "../core/bytes.ts";
import { escapeLine, escapeText } from "../core/escape.ts";
import { Output } from "../format/output.ts";
import { onFile } from "./failure.ts";
import { errorCode, host, writeAll } from "./host.ts";

function writeStdout(bytes: Uint8Array): void {
  onFile("write", "the output", () => {
    try {
      writeAll(host.stdout, bytes);
    } catch (error) {
      // The reader has seen enough, as with `| head`.
      if (errorCode(error) === "EPIPE") host.exit(0);
      throw error;
    }
  });
}

/** Standard output. On a terminal, control characters are escaped unless the writer has done so. */
export function openStdout(isEscaped = false): Output {
  if (isEscaped || !host.stdout.isTerminal()) return new Output(writeStdout);
  const decoder = new TextDecoder();
  let heldCr = "";
  return new Output((bytes) => {
    const text = heldCr + decoder.decode(bytes, { stream: true });
    // Its LF may come with the next bytes.
    heldCr = text.endsWith("\r") ? "\r" : "";
    writeStdout(encodeUtf8(escapeText(text.slice(0, text.length - heldCr.length))));
  });
}

export function print(text: string): void {
  const output = openStdout();
  output.text(text);
  output.flush();
}

/** Writes a line to standard error, with control characters escaped. */
export function say(message: string): void {
  const text = escapeLine(`curl-trace-parser: ${message}`);
  try {
    writeAll(host.stderr, encodeUtf8(`${text}\n`));
  } catch {
    // There is nowhere left to report this.
  }
}
