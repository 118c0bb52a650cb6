/** Reads a pasted curl command as text. Nothing in it is run or expanded. */

import { encodeUtf8 } from "../core/bytes.ts";

export interface Command {
  line: number;
  text: string;
  /** Its URLs, with the scheme that curl assumes where they have none. */
  urls: string[];
  /** The request body, where it stands there literally. */
  data: Uint8Array | undefined;
  /** Whether the body went to a file, so that nothing after the log can be it. */
  savesBody: boolean;
}

interface Word {
  text: string;
  /** False where the shell would have put something else in its place. */
  isLiteral: boolean;
}

const DATA_OPTION = /^(?:-d|--data(?:-ascii|-binary|-raw)?|--json)$/;
const SHORT_WITH_VALUE = "AbcCdDeEFHKmoPQrtTuUwxXyYz";
// Any other long option is taken for a switch, and its value then for a URL that fits no request.
const LONG_WITH_VALUE =
  /^--(?:(?:data|proxy|cert|key|trace|connect|max|retry|form|cookie|user)(?:-\w+)*|json|header|request|output|resolve|cacert|capath|referer|upload-file|unix-socket|write-out|noproxy|socks\w+(?:-hostname)?|url|oauth2-bearer|dump-header)$/;
const LONG_SWITCH =
  /^--(?:trace-(?:time|ids)|proxy-(?:insecure|basic|digest|ntlm|negotiate|anyauth)|cert-status|retry-(?:all-errors|connrefused))$/;
const PIECE =
  /'([^']*)'|\$'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|[\\^`]?\r?\n|\\(.)|([ \t]+)|([|;&])|([^])/gs;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
// A command is short. The patterns above may recurse on a long one.
const MAX_LENGTH = 50_000;

/** The words up to the first pipe, as a POSIX shell splits them. */
function splitWords(text: string): Word[] {
  const words: Word[] = [];
  let word: Word | undefined;
  for (const [, single, ansi, double, escaped, , operator, plain] of text.matchAll(PIECE)) {
    if (operator && !word?.text.endsWith(">")) break;
    const piece = single ?? escaped ?? plain ?? operator ??
      ansi?.replace(/\\(.)/gs, (_, letter: string) => ESCAPES[letter] ?? letter) ??
      double?.replace(/\\(["\\$`]|\r?\n)/g, (_, sign: string) => sign.endsWith("\n") ? "" : sign);
    if (piece === undefined) {
      word = undefined;
      continue;
    }
    if (!word) words.push(word = { text: "", isLiteral: true });
    word.text += piece;
    if (/(?<!\\)[$`]/.test(double ?? plain ?? "")) word.isLiteral = false;
  }
  return words;
}

export function readCommand(text: string, line: number): Command {
  const words = text.length > MAX_LENGTH ? [] : splitWords(text);
  const urls: string[] = [];
  const data: (string | undefined)[] = [];
  let separator = "&";
  let savesBody = false;
  for (let index = 1; index < words.length; index++) {
    const word = words[index];
    let option = word.text;
    let value: Word | undefined;
    const letter = /^-[^-]/.test(option)
      ? [...option].findIndex((each) => SHORT_WITH_VALUE.includes(each))
      : -1;
    if (/^(?:-[a-zA-Z]*O|--remote-name)/.test(letter > 0 ? option.slice(0, letter) : option)) {
      savesBody = true;
    }
    if (letter > 0) {
      const attached = option.slice(letter + 1);
      value = attached ? { ...word, text: attached } : words[++index];
      option = `-${option[letter]}`;
    } else if (LONG_WITH_VALUE.test(option) && !LONG_SWITCH.test(option)) {
      value = words[++index];
    } else if (/^\d?>/.test(option)) {
      if (option.endsWith(">")) index++;
    } else if (option[0] !== "-" && option !== "") {
      [option, value] = ["--url", word];
    }
    if (!value) continue;
    if (option === "--url") {
      // A variable may hold the scheme.
      const hasScheme = value.text.includes("://") || value.text[0] === "$";
      urls.push(hasScheme ? value.text : `http://${value.text}`);
    } else if (option === "-o" || option === "--output") {
      savesBody ||= value.text !== "-" && value.text !== "/dev/stdout";
    } else if (DATA_OPTION.test(option) || option === "--data-urlencode") {
      const isFile = value.text[0] === "@" && option !== "--data-raw";
      data.push(value.isLiteral && !isFile && DATA_OPTION.test(option) ? value.text : undefined);
      if (option === "--json") separator = "";
    }
  }
  const isLiteral = data.length > 0 && !data.includes(undefined);
  return {
    line,
    text,
    urls,
    data: isLiteral ? encodeUtf8(data.join(separator)) : undefined,
    savesBody,
  };
}
