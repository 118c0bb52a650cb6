/**
 * Finds secrets again without their names. Each window of eight characters of each secret, and of
 * its Base64, is kept in one hash table, so the time for a text does not depend on how many secrets
 * there are. A chain of known windows is a match if it leads from the first window of a secret to a
 * last one, or if it is a long enough piece of a random secret.
 */

import type { Secret } from "./scan.ts";
import { isRandom, isWordy } from "./shapes.ts";

const WINDOW = 8;
/** The shortest secret that is looked for, and the shortest piece of one. */
const MIN_LENGTH = 6;
const MIN_PIECE = 12;
const MAX_LENGTH = 64 * 1024;

const [KNOWN, FIRST, LAST, RANDOM, BASE64, ENDS_SHORT] = [1, 2, 4, 8, 16, 32];
const BASE64_CHARACTER = /[A-Za-z\d+]/;
const WORD_CHARACTER = /[A-Za-z\d]/;

/** Forms write a space as `+`, Base64 for URLs has `-` and `_`, and dumps show bytes as dots. */
function foldCode(code: number): number {
  if (code < 0x20 || code > 0x7e) return 0x2e;
  return code === 0x20 || code === 0x2d ? 0x2b : code === 0x5f ? 0x2f : code;
}

const fold = (text: string): string =>
  text.replace(/[^!-,.-^`-~]/g, (one) => String.fromCharCode(foldCode(one.charCodeAt(0))));

/** `high` and `low` hold four characters each. */
function hashOf(high: number, low: number): number {
  const mixed = Math.imul(high, 0x9e3779b1);
  const hash = Math.imul(mixed ^ (mixed >>> 15) ^ low, 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

export class KnownSecrets {
  readonly #values = new Set<string>();
  /** Forms that are too short for a chain to prove them, folded, each with its secret. */
  readonly #short = new Map<string, string>();
  /** Pairs of a hash and its flags, by open addressing. */
  #table = new Int32Array(0);
  #count = 0;

  get isEmpty(): boolean {
    return this.#count === 0;
  }

  add(value: string): void {
    if (value.length < MIN_LENGTH || this.#values.has(value)) return;
    this.#values.add(value);
    const start = value.slice(0, MAX_LENGTH);
    const isOdd = isRandom(start);
    // The words in a secret, such as the region in a signature, are not secret by themselves.
    const odd = isOdd &&
      start.replace(/[A-Za-z\d]{4,}/g, (word) => isWordy(word) ? "\0".repeat(word.length) : word);
    this.#addForm(start, value, 0, odd || undefined);
    for (let shift = 0; shift < 3; shift++) {
      // The characters at the edges also depend on the bytes around the secret.
      const end = Math.floor((shift + start.length) * 4 / 3);
      const form = btoa("\0".repeat(shift) + start).slice(shift && shift + 1, end);
      this.#addForm(form, value, BASE64, isOdd && odd === start ? form : undefined);
    }
  }

  /** The matches, ordered by their ends. They can overlap. */
  find(text: string): Secret[] {
    const found: Secret[] = [];
    if (this.isEmpty) return found;
    const hasShort = this.#short.size > 0;
    let [high, low, first, random] = [0, 0, -1, -1];
    for (let end = 1; end <= text.length; end++) {
      high = high << 8 | low >>> 24;
      low = low << 8 | foldCode(text.charCodeAt(end - 1));
      if (hasShort && this.#flagsOf(hashOf(high & 0xffff, low)) & ENDS_SHORT) {
        this.#findShort(text, end, found);
      }
      const flags = end < WINDOW ? 0 : this.#flagsOf(hashOf(high, low));
      if (!(flags & KNOWN)) {
        first = random = -1;
        continue;
      }
      if (first < 0 && flags & FIRST) first = end - WINDOW;
      random = !(flags & RANDOM) ? -1 : random < 0 ? end - WINDOW : random;
      const isWhole = flags & LAST && first >= 0 && end - first >= MIN_PIECE;
      const isPiece = random >= 0 && end - random >= MIN_PIECE;
      if (!isWhole && !isPiece) continue;
      const start = Math.min(isWhole ? first : end, isPiece ? random : end);
      note(found, text, start, end, (flags & BASE64) > 0);
    }
    for (const secret of found) secret.value ||= text.slice(secret.start, secret.end);
    return found;
  }

  #findShort(text: string, end: number, found: Secret[]): void {
    for (let start = Math.max(0, end - MIN_PIECE + 1); start <= end - MIN_LENGTH; start++) {
      const form = text.slice(start, end);
      const value = this.#short.get(fold(form));
      if (value === undefined) continue;
      const isBase64 = form.length !== value.length;
      const isInWord = WORD_CHARACTER.test((text[start - 1] ?? "") + (text[end] ?? ""));
      if (!isBase64 && isInWord && /^(?:[a-z]+|\d+)$/i.test(value)) continue;
      return note(found, text, start, end, isBase64);
    }
  }

  /** `odd` is the form with NULs for all that is not random. */
  #addForm(form: string, value: string, flags: number, odd: string | undefined): void {
    const isShort = form.length < MIN_PIECE;
    let [high, low, oddRun] = [0, 0, 0];
    for (let end = 1; end <= form.length; end++) {
      high = high << 8 | low >>> 24;
      low = low << 8 | foldCode(form.charCodeAt(end - 1));
      oddRun = odd?.charCodeAt(end - 1) ? oddRun + 1 : 0;
      if (isShort || end < WINDOW) continue;
      const place = (end === WINDOW ? FIRST : 0) | (end === form.length ? LAST : 0);
      this.#insert(hashOf(high, low), KNOWN | flags | place | (oddRun >= WINDOW ? RANDOM : 0));
    }
    if (!isShort) return;
    this.#short.set(fold(form), value);
    this.#insert(hashOf(high & 0xffff, low), ENDS_SHORT);
  }

  #slotOf(hash: number): number {
    const table = this.#table;
    const mask = table.length - 1;
    let slot = hash << 1 & mask;
    while (table[slot + 1] !== 0 && table[slot] !== hash) slot = slot + 2 & mask;
    return slot;
  }

  #flagsOf(hash: number): number {
    return this.#table[this.#slotOf(hash) + 1];
  }

  #insert(hash: number, flags: number): void {
    if (this.#count * 4 >= this.#table.length) this.#grow();
    const slot = this.#slotOf(hash);
    if (this.#table[slot + 1] === 0) this.#count++;
    this.#table[slot] = hash;
    this.#table[slot + 1] |= flags;
  }

  #grow(): void {
    const old = this.#table;
    this.#table = new Int32Array(Math.max(8192, old.length * 2));
    this.#count = 0;
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + 1] !== 0) this.#insert(old[slot], old[slot + 1]);
    }
  }
}

/** Adds a match, or lengthens the last one. In Base64 it takes the whole word. */
function note(found: Secret[], text: string, start: number, end: number, isBase64: boolean): void {
  const last = found.at(-1);
  if (last && last.start <= start && last.end >= end) return;
  if (isBase64) {
    const floor = last?.end ?? 0;
    while (start > floor && BASE64_CHARACTER.test(text[start - 1])) start--;
    // The word may begin with the end of an escape.
    if (text[start - 1] === "\\" || text[start - 1] === "%") start--;
    while (BASE64_CHARACTER.test(text[end] ?? "")) end++;
    while (text[end] === "=") end++;
  }
  if (!last || start >= last.end) found.push({ start, end, kind: "repeated secret", value: "" });
  else [last.start, last.end] = [Math.min(last.start, start), Math.max(last.end, end)];
}
