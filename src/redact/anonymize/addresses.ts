/** Finds IP addresses, and gives each a stand-in of the same length, range and subnet structure. */

/** An address in a text. One that is not certain could be a version, as in `Chrome/120.0.0.0`. */
export interface Address {
  start: number;
  text: string;
  isCertain: boolean;
}

const IPV4 = /(?<!\d)\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}(?!\d)/g;
const VERSION_BEFORE =
  /(?:(?:^|[\s(;"'])[a-z][\w.-]*\/|\d\.|[a-z]|ver(?:sion)?\W{1,4}|oid\W{1,4})$/i;
const IPV6 =
  /(?<![\da-z]|\b[\da-f]{1,4}:)(?:[23f][\da-f]{3}|64(?=:ff9b))(?::{1,2}[\da-f]{1,4}(?![\da-z]|\.\d+\.\d)){0,8}(?:::)?/gi;
/** This machine, no machine, masks, multicast, whole private ranges, and the metadata of clouds. */
const UNIVERSAL =
  /^(?:(?:0|127|22[4-9]|2[3-5]\d)\.|(?:10\.0|172\.16|192\.168|100\.64|169\.254)\.0\.0$|169\.254\.169\.254$|ff|[^:]+::$)/i;

/** The addresses that could identify a machine. */
export function* addressesIn(text: string): Generator<Address> {
  for (const { 0: address, index: start } of text.matchAll(IPV4)) {
    if (UNIVERSAL.test(address) || address.split(".").some((octet) => Number(octet) > 255)) {
      continue;
    }
    const end = start + address.length;
    const isVersion = VERSION_BEFORE.test(text.slice(Math.max(0, start - 40), start)) ||
      /^\.\d/.test(text.slice(end, end + 2));
    yield { start, text: address, isCertain: !isVersion || /^192\.168\./.test(address) };
  }
  if (!/::|(?::[\da-f]{1,4}){7}/i.test(text)) return;
  for (const { 0: address, index: start } of text.matchAll(IPV6)) {
    const isWhole = address.includes("::") || address.split(":").length >= 8;
    if (isWhole && !UNIVERSAL.test(address)) yield { start, text: address, isCertain: true };
  }
}

/** The range that the first octets of an address put it in. */
function rangeOf([first, second]: number[]): string {
  if (first === 0 || first > 223 || [10, 100, 127, 169, 172, 192, 198, 203].includes(first)) {
    const isReserved = (first === 172 && second >= 16 && second < 32) ||
      (first === 100 && second >= 64 && second < 128) || (first === 192 && second === 168) ||
      (first === 169 && second === 254) || (first === 198 && second >> 1 === 9);
    return `${first} ${isReserved}`;
  }
  return "public";
}

export class Addresses {
  /** Each address of the log, and each of its prefixes: `10`, `10.4`, `10.4.7`. */
  readonly #originals = new Set<string>();
  readonly #standIns = new Map<string, string>();
  readonly #taken = new Set<string>();
  /** For each length of a group of IPv6, the last stand-in. */
  readonly #lastGroups = [0, 0, 0xf, 0xff, 0xfff];

  learn(address: string): void {
    const key = address.toLowerCase();
    this.#originals.add(key);
    if (key.includes(":")) {
      for (const group of key.replace(/^f[cd]/, "").split(":")) {
        this.#originals.add(`:${group.replace(/^0+/, "")}`);
      }
    } else {
      const octets = key.split(".");
      for (const count of [1, 2, 3]) this.#originals.add(octets.slice(0, count).join("."));
    }
  }

  has(address: string): boolean {
    return this.#originals.has(address.toLowerCase());
  }

  standInOf(address: string): string {
    return address.includes(":") ? this.#ofIpv6(address) : this.#ofIpv4(address);
  }

  /** Octet by octet, so that the addresses of one subnet stay in one subnet. */
  #ofIpv4(address: string): string {
    const octets = address.split(".");
    let standIn = "";
    for (const [at, { length }] of octets.entries()) {
      const prefix = octets.slice(0, at + 1).join(".");
      standIn = this.#standIns.get(prefix) ??
        this.#nextPrefix(prefix, standIn && `${standIn}.`, length);
      this.#standIns.set(prefix, standIn);
    }
    return standIn;
  }

  #nextPrefix(original: string, lead: string, length: number): string {
    const numbers = (prefix: string): number[] => prefix.split(".").map(Number);
    const range = rangeOf(numbers(original));
    // Where the log leaves no prefix unused, two of its own change places.
    let [fallback, chosen] = ["", ""];
    for (let octet = 10 ** (length - 1); octet <= Math.min(255, 10 ** length) && !chosen; octet++) {
      const prefix = lead + String(length === 1 ? octet % 10 : octet);
      if (prefix.length !== original.length || this.#taken.has(prefix)) continue;
      if (rangeOf(numbers(prefix)) !== range) continue;
      if (!this.#originals.has(prefix)) chosen = prefix;
      else if (!fallback || fallback === original) fallback = prefix;
    }
    chosen ||= fallback || lead + "0".repeat(length);
    this.#taken.add(chosen);
    return chosen;
  }

  /** The first group tells the range and stays, but for the random half of a private `fdXX`. */
  #ofIpv6(address: string): string {
    // Up to 7.88, curl writes `Trying 2001:db8::1:443...`.
    const [, withoutPort = "", port] = /^(.*[^:])(:\d+)$/.exec(address) ?? [];
    const isWithPort = this.has(withoutPort) && /^:\d\d/.test(port);
    if (isWithPort) return this.#ofIpv6(withoutPort) + port;
    return address.replace(/(?<=^f[cd]|:)(0*)([1-9a-f][\da-f]*)/gi, (_, zeros, group) => {
      const key = `:${group.toLowerCase()}`;
      const standIn = this.#standIns.get(key) ?? this.#nextGroup(group.length);
      this.#standIns.set(key, standIn);
      return zeros + standIn;
    });
  }

  #nextGroup(length: number): string {
    for (;;) {
      const group = (++this.#lastGroups[length]).toString(16);
      if (group.length > length) return "0".repeat(length);
      if (!this.#originals.has(`:${group}`)) return group;
    }
  }
}
