/** A logger's prefix is shorter than this; a longer one is a body that lacks its line end. */
export const MAX_PREFIX_LENGTH = 300;

/**
 * What a logger, an indent or a quote puts before each line, learned from one example. Words with
 * a digit may change from line to line, and so may padding; punctuation may not.
 */
export class PrefixPattern {
  readonly #example: string;
  #sameWords: RegExp | undefined;
  #anyWords: RegExp | undefined;

  constructor(example: string) {
    this.#example = example;
  }

  /** The length of the prefix in this line, or undefined where it does not have it. */
  exactLengthIn(line: string): number | undefined {
    this.#sameWords ??= compile(this.#example, (word) => /\d/.test(word));
    return matchLength(this.#sameWords, line);
  }

  /** As `exactLengthIn`, but any word may differ: a month, a log level. */
  lengthIn(line: string): number | undefined {
    return this.exactLengthIn(line) ??
      matchLength(this.#anyWords ??= compile(this.#example, () => true), line);
  }
}

function matchLength(pattern: RegExp, line: string): number | undefined {
  return pattern.exec(line.slice(0, 2 * MAX_PREFIX_LENGTH))?.[0].length;
}

// Neighbouring tokens never match the same character, so a failed match takes linear time.
function compile(example: string, varies: (word: string) => boolean): RegExp {
  const body = example.replace(/[ \t]+$/, "");
  // The last blanks are fixed, as those after them belong to the line. An empty line may lack them.
  const end = `(?:${example.slice(body.length)}|[ \\t]*(?=\\r?$))`;
  const tokens = body.match(/[A-Za-z\d]+|[^A-Za-z\d \t]/g) ?? [];
  const source = tokens.map((token) => {
    if (!/^[A-Za-z\d]/.test(token)) return `[ \\t]*${token.replace(/[^\x80-\xff_]/, "\\$&")}`;
    return `[ \\t]*${varies(token) ? "[A-Za-z\\d]+" : token}(?![A-Za-z\\d])`;
  });
  return new RegExp(`^${source.join("")}${end}`);
}
