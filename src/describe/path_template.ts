import { percentEncode } from "../core/escape.ts";

const PARAMETER = /\{([^{}/]*)\}/g;

/** A path with all that is not allowed in one percent-encoded, so that braces can mark parameters. */
export function cleanPath(path: string): string {
  return percentEncode(path, /[^\w.~!$&'()*+,;=:@/%-]+/g);
}

/** A path such as `/repos/{owner}/{repo}`. */
export class PathTemplate {
  /** The template with `{}` for each parameter. */
  readonly pattern: string;
  readonly names: string[];
  readonly #literals: string[];
  readonly #matcher: RegExp;

  constructor(template: string) {
    const pieces = template.split(PARAMETER);
    this.names = pieces.filter((_, index) => index % 2 === 1);
    this.#literals = pieces.filter((_, index) => index % 2 === 0);
    this.pattern = this.#literals.join("{}");
    const escaped = this.#literals.map((literal) => cleanPath(literal).replace(/[^\w/]/g, "\\$&"));
    this.#matcher = new RegExp(`^${escaped.join("([^/]+)")}$`);
  }

  get isValid(): boolean {
    return this.pattern.startsWith("/") && !/[{}?#]/.test(this.#literals.join("")) &&
      !this.names.includes("") && new Set(this.names).size === this.names.length;
  }

  /** The texts of the parameters, where the path fits. */
  match(path: string): string[] | undefined {
    return this.#matcher.exec(path)?.slice(1);
  }
}

export function fillPattern(pattern: string, names: readonly string[]): string {
  let index = 0;
  return pattern.replaceAll("{}", () => `{${names[index++]}}`);
}
