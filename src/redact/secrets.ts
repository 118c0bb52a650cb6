import { decodeBase64, decodeText } from "../core/bytes.ts";
import { splitPair } from "../core/headers.ts";

const SECRET_STEM =
  /pass(?:word|wd|phrase|code)|secret|token(?!s|iz)|^tokens$|credential|authorization|signature|cookie|csrf|xsrf|sess(?:ion)?id|(?:api|access|private|auth|subscription|license|signing|encryption|functions|master)key/;
const SECRET_WORD =
  /(?:^| )(?:pass|pwd|pw|auth|authentication|session|sid|sig|jwt|otp|totp|pin|cvv|cvc|bearer|verifier|assertion)(?: |$)/;
// `token_type` and `password_url` describe a secret without being one.
const ABOUT_A_SECRET = / (?:type|url|uri|endpoint|count|length|at|in)$|^access control /;
// In a query or a form, these are an API key and an OAuth grant.
const SECRET_PARAMETER = /^(?:key|code)$/i;
const PLACEHOLDER = /^REDACTED-\d+$/;

const squash = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, "");

/** Knows which names hold secrets, and the placeholder of each secret so far. */
export class Secrets {
  /** How many values were replaced. */
  hidden = 0;
  readonly #extraNames: string[];
  readonly #placeholders = new Map<string, string>();
  /** The secrets that are odd enough to be replaced wherever they turn up. */
  readonly #distinctive = new Set<string>();

  constructor(extraNames: readonly string[]) {
    this.#extraNames = extraNames.map(squash);
  }

  isSecretName(name: string): boolean {
    const squashed = squash(name);
    const innermost = squash(/[^.[\]]*\]?$/.exec(name.slice(-100))![0]);
    if (this.#extraNames.includes(squashed) || this.#extraNames.includes(innermost)) return true;
    const words = name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().replace(/[^a-z\d]+/g, " ");
    return !ABOUT_A_SECRET.test(words) && (SECRET_STEM.test(squashed) || SECRET_WORD.test(words));
  }

  isSecretParameter(name: string): boolean {
    return SECRET_PARAMETER.test(name) || this.isSecretName(name);
  }

  /** The placeholder is a serial number: a hash of a weak password could be guessed. */
  hide(secret: string): string {
    if (secret === "" || PLACEHOLDER.test(secret)) return secret;
    this.hidden++;
    return this.#remember(secret);
  }

  /** Notes a key, or what follows the scheme of an `Authorization`, with the password in Basic. */
  rememberCredentials(value: string): void {
    const credentials = value.slice(value.indexOf(" ") + 1).trim();
    if (PLACEHOLDER.test(credentials)) return;
    this.#remember(credentials);
    const base64 = /^basic +([A-Za-z\d+/]+)=*$/i.exec(value)?.[1];
    if (base64 && base64.length % 4 !== 1) {
      this.#remember(splitPair(decodeText(decodeBase64(base64)), ":")[1]);
    }
  }

  #remember(secret: string): string {
    let placeholder = this.#placeholders.get(secret);
    if (placeholder === undefined) {
      this.#placeholders.set(secret, placeholder = `REDACTED-${this.#placeholders.size + 1}`);
      const isDistinctive = /[a-z]/i.test(secret) && secret.length >= (/\d/.test(secret) ? 6 : 10);
      if (isDistinctive) this.#distinctive.add(secret);
    }
    return placeholder;
  }

  /** Replaces the known secrets that stand as words in a text, such as a reply that repeats them. */
  sweep(text: string): string {
    if (this.#distinctive.size === 0) return text;
    const replace = (word: string): string => this.#distinctive.has(word) ? this.hide(word) : word;
    return replace(text).replace(
      /[\w.~+/-]+=*/g,
      (run) => replace(run).replace(/[\w~-]+/g, replace),
    );
  }
}
