const MAX_LENGTH = 16 * 1024;
const MAX_KEPT = 256;
/** So many digits in a row may be a card number, which its value decides. */
const MAX_DIGITS = 12;
const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;

/**
 * Recent texts that held no secret. The responses of one API often differ only in their numbers,
 * and the finder judges a short number by its name, never by its value.
 */
export class CleanTexts {
  readonly #byLength = new Map<number, Uint8Array>();

  add(bytes: Uint8Array): void {
    if (this.#byLength.size === MAX_KEPT) this.#byLength.clear();
    if (bytes.length <= MAX_LENGTH) this.#byLength.set(bytes.length, bytes);
  }

  /** Whether it is one of them, but for its digits. */
  has(bytes: Uint8Array): boolean {
    const clean = this.#byLength.get(bytes.length);
    if (!clean) return false;
    for (let index = 0, digits = 0; index < bytes.length; index++) {
      const code = bytes[index];
      if (isDigit(code) ? !isDigit(clean[index]) || ++digits > MAX_DIGITS : code !== clean[index]) {
        return false;
      }
      if (code !== 0x20 && code !== 0x2d && !isDigit(code)) digits = 0;
    }
    return true;
  }
}
