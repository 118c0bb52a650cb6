/** The structure of a host name: which of its labels identify someone. */

import {
  BOILERPLATE_DOMAINS,
  LIKELY_ENDINGS,
  lowerCase,
  PLAIN_ENDINGS,
  ROLES,
  SECOND_LEVEL,
} from "./words.ts";

export interface Host {
  /** The labels that need a stand-in, each with its index in the name. */
  own: [label: string, index: number][];
  /** The name that was registered, in lower case: `acme.co.uk` of `api.acme.co.uk`. */
  domain: string;
}

export const MAX_HOST = 253;

/** Undefined for an address, and for a name that is the same everywhere, such as `localhost`. */
export function readHost(name: string): Host | undefined {
  if (name.length > MAX_HOST || !/[a-z\x80-\xff]/i.test(name)) return undefined;
  const labels = lowerCase(name).split(".");
  const registered = labels.length - 1 - suffixLength(labels);
  const domain = labels.slice(registered).join(".");
  const isUniversal = ROLES.has(domain) || BOILERPLATE_DOMAINS.has(domain) ||
    /^(?:localhost\.localdomain|docker\.internal)$/.test(domain);
  if (isUniversal && (labels.length === 1 || domain.includes("."))) return undefined;
  const own: Host["own"] = [];
  for (let at = 0, index = 0; at <= registered; index += labels[at++].length + 1) {
    const label = name.slice(index, index + labels[at].length);
    if (at === registered || !ROLES.has(labels[at])) own.push([label, index]);
  }
  return { own, domain };
}

/** How many labels at the end are public, as in `.com`, `.co.uk` and `.svc.cluster.local`. */
function suffixLength(labels: string[]): number {
  const [last, second, third] = labels.slice(-3).reverse();
  if (second === undefined) return 0;
  if (last === "local" && second === "cluster" && third === "svc" && labels.length > 3) return 3;
  if (/^[a-z]{2}$/.test(last)) return SECOND_LEVEL.has(second) && third !== undefined ? 2 : 1;
  return Number(PLAIN_ENDINGS.has(last) || LIKELY_ENDINGS.has(last) || last === "svc");
}

/** Where the name starts whose later labels start at `position`. It looks no further than `floor`. */
export function hostStart(text: string, position: number, floor: number): number {
  const from = Math.max(floor, position - MAX_HOST);
  let start = position;
  while (start > from && /[\w.-]/.test(text[start - 1])) start--;
  // Two dots, an option as in `-xproxy.acme.com`, and SMTP's `250-mail.acme.com`.
  const before = /^.*\.\.|^-[a-z]|^[245]\d\d-(?=[a-z])|^[._-]+/i.exec(text.slice(start, position));
  return start + (before?.[0].length ?? 0);
}
