import { failure, optionalNumber, type Wording } from "./wording.ts";

export const PROXY: Wording[] = [
  [[/^Uses proxy env variable no_proxy/i], () => ({ kind: "routine" })],
  [
    [/^Uses proxy env variable (\w+) == '(.*)'/],
    ([, name, url]) => ({ kind: "proxyVariable", name, url, topic: "proxy-variable" }),
  ],
  [
    [/^Establish(?:ing)? HTTP(?:\/\d)? proxy tunnel to (\S+):(\d+)/],
    ([, host, port]) => ({ kind: "tunnel", protocol: "http", host, port: Number(port) }),
  ],
  [
    [/^allocate connect buffer/, /^CONNECT(?: tunnel: HTTP\/\S+|: no ALPN) negotiated/],
    () => ({ kind: "tunnel", protocol: "http" }),
  ],
  [
    [/^SOCKS[45]a? (?:connect|communication) to (?:IPv[46] )?(\S+?)(?::(\d+))?(?: |$)/],
    ([, host, port]) => ({ kind: "tunnel", protocol: "socks", host, port: optionalNumber(port) }),
  ],
  [
    [
      /^CONNECT tunnel established/,
      /^Proxy replied (?:OK|2\d\d) to CONNECT/,
      /^SOCKS[45]a? request granted/,
    ],
    () => ({ kind: "tunnelled" }),
  ],
  failure(
    "proxy/auth",
    /^CONNECT tunnel failed, response 407/,
    /^Received HTTP code 407 from proxy/,
  ),
  failure(
    "proxy/refused",
    /^CONNECT tunnel failed/,
    /^Received HTTP code \d+ from proxy/,
    /^Can't complete SOCKS/,
    /^cannot complete SOCKS/,
  ),
  failure("proxy", /^Proxy CONNECT aborted/),
];
