/** Finds the hosts and users of a log again where nothing but their spelling shows them. */

import { hostStart, readHost } from "./hosts.ts";
import type { Place, Role } from "./places.ts";
import { COMMON_WORDS, lowerCase, ROLES, WORD } from "./words.ts";

const WORDS = new RegExp(WORD, "g");
const NEXT_WORD = new RegExp(`[._+ -]{1,2}(${WORD})`, "y");
const MAX_WORDS = 12;
const MIN_ALONE = 3;
/** Where a common word is a name after all. */
const SURROUNDINGS = {
  host: [/(?:\bhost(?:name)?:? ['"]?|\bproxy: |@)$/i, /^(?::\d| port \d| \([\d:])/],
  user: [/(?:\buser|required for) ['"]?$/i, /^@/],
};

/** `Ann Lee` and `ann.lee` are the same name. */
const keyOf = (name: string): string => lowerCase(name).match(WORDS)?.join(" ") ?? "";

export class KnownNames {
  readonly #domains = new Set<string>();
  readonly #names = new Map<string, Role>();
  /** The keys of all names and domains, and each beginning of one. */
  readonly #beginnings = new Set<string>();

  add(name: string, role: Role): void {
    if (role !== "peer" && role !== "host") return this.#addName(name, "user");
    const host = readHost(name);
    if (!host) return;
    const isAlone = !name.includes(".");
    if (host.domain.includes(".")) {
      this.#domains.add(host.domain);
      this.#addBeginnings(keyOf(host.domain));
    } else if (!isAlone) this.add(name.slice(-host.domain.length), role);
    const isPeer = role === "peer" || /\.(?:local|internal|intranet|corp|lan)$/.test(host.domain);
    for (const [label] of host.own) {
      const key = keyOf(label);
      const isOwn = isPeer && !COMMON_WORDS.has(key) && !ROLES.has(key) && key.length > 3;
      if ((isAlone || isOwn) && /[a-z\x80-\xff]/.test(key)) this.#addName(label, "host");
    }
  }

  *find(text: string): Generator<Place> {
    let floor = 0;
    for (const { 0: word, index: start } of text.matchAll(WORDS)) {
      if (start < floor || !this.#beginnings.has(lowerCase(word))) continue;
      const place = this.#longestAt(text, start, word, floor);
      if (!place) continue;
      floor = place.end;
      yield place;
    }
  }

  #longestAt(text: string, start: number, word: string, floor: number): Place | undefined {
    let place: Place | undefined;
    let [key, end] = [lowerCase(word), start + word.length];
    for (let count = 0; count < MAX_WORDS && this.#beginnings.has(key); count++) {
      const role = this.#names.get(key);
      if (this.#domains.has(lowerCase(text.slice(start, end)))) {
        const hasSubdomain = text[start - 1] === ".";
        place = { role: "host", start: hasSubdomain ? hostStart(text, start, floor) : start, end };
      } else if (role && isName(text, start, end, key, role)) {
        // Its words are not the labels of one host, so each of them is replaced.
        place = { role: role === "host" ? "label" : role, start, end };
      }
      NEXT_WORD.lastIndex = end;
      const next = NEXT_WORD.exec(text);
      if (!next) break;
      [key, end] = [`${key} ${lowerCase(next[1])}`, NEXT_WORD.lastIndex];
    }
    return place;
  }

  #addName(name: string, role: Role): void {
    const key = keyOf(name);
    if (!this.#names.has(key)) this.#names.set(key, role);
    this.#addBeginnings(key);
  }

  #addBeginnings(key: string): void {
    for (const { index } of `${key} `.matchAll(/ /g)) this.#beginnings.add(key.slice(0, index));
  }
}

function isName(text: string, start: number, end: number, key: string, role: Role): boolean {
  const isCommon = (word: string): boolean =>
    word.length < MIN_ALONE || COMMON_WORDS.has(word) || ROLES.has(word);
  const words = key.split(" ");
  if (!words.every(isCommon)) return true;
  // `web-1` is a name, but `web 1` is not.
  if (words.length > 1) return !text.slice(start, end).includes(" ");
  const [before, after] = SURROUNDINGS[role === "host" ? "host" : "user"];
  return before.test(text.slice(Math.max(0, start - 20), start)) ||
    after.test(text.slice(end, end + 10));
}
