import { failure, optionalNumber, type Wording } from "./wording.ts";

export const DNS: Wording[] = [
  [
    [/^processing: (\S+)/, /^Rebuilt URL to: (\S+)/, /^Preparing request to (\S+)/],
    ([, url]) => ({ kind: "start", url }),
  ],
  [
    [/^Added (\S+?):(\d+):(\S+) to DNS cache/],
    ([, host, port, address]) => ({ kind: "pinned", host, port: Number(port), address }),
  ],
  [[/^Connecting to hostname: (\S+)/], ([, host]) => ({ kind: "diverted", host })],
  [[/^Connecting to port: (\d+)/], ([, port]) => ({ kind: "diverted", port: Number(port) })],
  [[/^Hostname was NOT found/, /^\[DNS\] init/], () => ({ kind: "lookup" })],
  [
    [/^Host (\S+):(\d+) was resolved/, /^Hostname (\S+) was found in DNS cache/],
    ([, host, port]) => ({ kind: "resolved", host, port: optionalNumber(port) }),
  ],
  [[/^IPv[46]: /, /^RESOLVE \S+ /], () => ({ kind: "routine" })],
  failure("dns/proxy", /^Could(?: not|n't) resolve proxy:? '?(?<host>[^\s';]+)?/),
  failure("dns/host", /^Could(?: not|n't) resolve(?: host:? '?(?<host>[^\s';]+))?/),
  failure("dns", /^Resolving timed out/),
  failure("url", /^Protocol "?\w+"? (?:not supported|is disabled)/, /^URL rejected/),
];
