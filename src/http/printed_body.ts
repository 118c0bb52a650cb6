import { encodeLatin1, reinterpretText } from "../core/bytes.ts";
import { isJsonType } from "../core/headers.ts";
import { parseJson } from "../core/json.ts";

// Each try may read all of the text, so their number is bounded.
const MAX_TRIES = 8;
// The progress meter, where it follows a body that has no line end.
const METER = /\r *\d+ +[\d.:kMGTPEdh \r-]{36,}\n?/g;

/**
 * Finds the body among the lines around `curl -v 2>&1`, which also hold prompts, prose and other
 * programs' output. Returns it only where its extent is certain: it fills the `Content-Length` up to
 * the end of a line, or it is a whole JSON or HTML document.
 */
export function findPrintedBody(
  printed: string,
  type: string,
  length: number | undefined,
): Uint8Array | undefined {
  const text = printed.replace(METER, "");
  const isJson = isJsonType(type);
  const starts = isJson ? jsonStarts(text) : [0];
  for (const start of starts) {
    const rest = text.slice(start);
    const body = length === undefined ? wholeDocument(rest, type) : sized(rest, length);
    if (body && (!isJson || parseJson(reinterpretText(body)) !== undefined)) {
      return encodeLatin1(body);
    }
  }
  return undefined;
}

function jsonStarts(text: string): number[] {
  const starts = [0];
  for (const { index } of text.matchAll(/\n[[{]/g)) {
    if (starts.push(index + 1) === MAX_TRIES) break;
  }
  return starts;
}

function sized(text: string, length: number): string | undefined {
  // Prose is set off by an empty line or a fence, and some of it has the right length by chance.
  if (/^(?:\r?\n|```)(?!\s*[<[{])/.test(text.slice(0, 200))) return undefined;
  // Saving may have turned LF into CRLF. zsh marks a missing line end with a percent sign.
  const readings = [text, text.replaceAll("\r\n", "\n")];
  const whole = readings.find((reading) => reading.length === length && reading.trim());
  if (whole) return whole;
  const bodies = readings.flatMap((reading) => {
    const body = reading.slice(0, length);
    const endsLine = body.endsWith("\n") ||
      /^%? *(?:\r?\n|$)/.test(reading.slice(length, length + 300));
    return body.length === length && body.trim() && !body.endsWith("\r") && endsLine ? [body] : [];
  });
  return new Set(bodies).size === 1 ? bodies[0] : undefined;
}

function wholeDocument(text: string, type: string): string | undefined {
  if (type === "text/html" && /^\s*<(?:!doctype|html)/i.test(text)) {
    const end = text.toLowerCase().lastIndexOf("</html>");
    return end < 0 ? undefined : text.slice(0, end + "</html>".length);
  }
  if (!isJsonType(type) || !/^[[{]/.test(text)) return undefined;
  let depth = 0;
  for (let index = 0, inString = false; index < text.length; index++) {
    const character = text[index];
    if (character === "\\") index++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === "{" || character === "[") depth++;
    else if ((character === "}" || character === "]") && --depth === 0) {
      // Another value after it would make this the first of a stream.
      return /^\s*[[{]["[{]/.test(text.slice(index + 1, index + 20))
        ? undefined
        : text.slice(0, index + 1);
    }
  }
  return undefined;
}
