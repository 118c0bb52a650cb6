import type { FailureCause } from "../../core/causes.ts";
import { failure, optionalNumber, type Wording } from "./wording.ts";

/** The meaning of the system's words for a connection that failed. */
function causeOf(reason: string): FailureCause {
  if (/refused/i.test(reason)) return "connect/refused";
  if (/time(?:d ?)?out/i.test(reason)) return "connect/timeout";
  return /unreachable|no route|is down/i.test(reason) ? "connect/unreachable" : "connect";
}

/** Splits `192.0.2.1:80`, `[::1]:80` and `::1:80`; before 7.65 curl logged no port. */
function splitAddress(text: string): { address: string; port?: number } {
  const match = /^\[(.*)\]:(\d+)$|^([^:]*):(\d+)$/.exec(text);
  if (!match) return { address: text };
  return { address: match[1] ?? match[3], port: Number(match[2] ?? match[4]) };
}

// 7.88 has no name for a host that `--connect-to` gave.
const named = (host: string | undefined): string | undefined => host === "(nil)" ? undefined : host;

export const CONNECT: Wording[] = [
  [
    [/^Connection #(\d+) (?:to (?:host|proxy) (\S+) )?left intact/],
    ([, id, host]) => ({ kind: "done", kept: true, id: Number(id), host: named(host) }),
  ],
  [
    [
      /^Closing connection(?: #?(?:(\d+)|-1))?$/,
      /^closing connection(?: #(\d+)|$)/,
      /^shutting down connection(?: #(\d+)|$)/,
    ],
    ([, id]) => ({ kind: "done", kept: false, id: optionalNumber(id) }),
  ],
  [
    [/^Re-?using existing (?:(\w+): )?connection!?(?: \(?#(\d+)\)?)?(?: with (?:host|proxy) (\S+))?/],
    ([, scheme, id, host]) => ({
      kind: "reusing",
      scheme,
      id: optionalNumber(id),
      host: named(host),
    }),
  ],
  [
    [/^About to connect\(\) to (proxy )?(\S+) port (\d+)/],
    ([, proxy, host, port]) => ({ kind: "aiming", host, port: Number(port), isProxy: !!proxy }),
  ],
  [[/^Trying (\S+)\.\.\./], (match) => ({ kind: "trying", ...splitAddress(match[1]) })],
  [
    [
      /^Connected to (\S+) \((.*?)\) port (\d+)(?: \(#(\d+)\))?/,
      /^Established connection to (\S+) \((\S+) port (\d+)\)/,
    ],
    ([, host, address, port, id]) => ({
      kind: "connected",
      host: named(host),
      address: named(address),
      port: Number(port),
      id: optionalNumber(id),
    }),
  ],
  [
    [
      /^connect to (\S+) port \d+ (?:from \S* port \d+ )?failed: (.*)/,
      /^Immediate connect fail for (\S+): (.*)/,
    ],
    ([, address, reason]) => ({ kind: "unreached", address, reason, cause: causeOf(reason) }),
  ],
  [
    [/^ipv[46] connect timeout after/, /^After \d+ms connect time, move on/],
    () => ({ kind: "unreached", reason: "Connection timed out", cause: "connect/timeout" }),
  ],
  [
    [/^Failed (?:to )?connect to (\S+?)(?: port |:)(\d+)(?=[ :;]|$)(.*)/],
    ([, host, port, reason]) => ({
      kind: "failure",
      cause: causeOf(reason),
      host,
      port: Number(port),
    }),
  ],
  failure("connect", /^Failed (?:to )?connect/, /^Could(?: not|n't) connect/),
  failure("timeout", /^Connection time(?:d out|out)/, /^Operation (?:timed out|too slow)/),
  [[/^Connection died, retrying/], () => ({ kind: "retry" })],
  failure("reset", /^Recv failure/, /^Send failure/, /^Connection (?:died|reset)/),
  [
    [/^Found bundle/, /^Connection #\d+ is (?:not open enough|still name)/],
    () => ({ kind: "pool" }),
  ],
  [[/^Multiplexed connection found/], () => ({ kind: "multiplexed" })],
  [[/^TCP_NODELAY set/], () => ({ kind: "routine" })],
];
