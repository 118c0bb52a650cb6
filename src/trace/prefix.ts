/** A logger's prefix is shorter than this; a longer one is a body that lacks its line end. */
export const MAX_PREFIX_LENGTH = 300;

/**
 * What a logger, an indent or a quote puts before each line, learned from one example. Words with
 * a digit may change from line to line, and so may padding; punctuation may not.
 */
export class Prefix {
  readonly #example: string;
  #sameWords: RegExp | undefined;
  #anyWords: RegExp | undefined;

  constructor(example: string) {
    this.#example = example;
  }

  /** The line without the prefix, or undefined where it does not have it. */
  strip(line: string): string | undefined {
    this.#sameWords ??= compile(this.#example, (word) => /\d/.test(word));
    return after(this.#sameWords, line);
  }

  /** As `strip`, but any word may differ: a month, a log level. */
  stripLoosely(line: string): string | undefined {
    this.#anyWords ??= compile(this.#example, () => true);
    return after(this.#anyWords, line);
  }
}

function after(pattern: RegExp, line: string): string | undefined {
  const match = pattern.exec(line.slice(0, 2 * MAX_PREFIX_LENGTH));
  return match ? line.slice(match[0].length) : undefined;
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
