import { reinterpretText, trimBlanks } from "../core/bytes.ts";

/** The meaning of an info line, whichever curl version worded it. */
export type Notice =
  /** `lookup` is logged before a name is resolved, `resolved` after. */
  | { kind: "lookup" | "resolved" }
  /** `pool` is curl looking among its earlier connections. */
  | { kind: "pool" | "record" | "sent" | "ignoring" | "multiplexed" | "routine" }
  | { kind: "aiming"; host: string; port: number }
  | { kind: "trying"; address: string; port?: number }
  | { kind: "connected"; host: string; address: string; port?: number; id?: number }
  | { kind: "reusing"; host?: string; id?: number; scheme?: string }
  | { kind: "tls"; description?: string; mayBeGoodbye?: true }
  | { kind: "scheme"; scheme: string }
  | { kind: "redirect"; scheme?: string }
  | { kind: "done"; kept: boolean; id?: number }
  | { kind: "failure"; reason: string; exit: boolean };

type Meaning = (match: RegExpExecArray) => Notice;

const FAILURES = [
  /^Could(?: not|n't) (?:resolve|connect)/,
  /^Failed (?:to connect|connect to|sending|receiving|writing|reading the chunked)/,
  /^Failure (?:writing output|when receiving)/,
  /^connect to \S+ port \d+ (?:from \S+ port \d+ )?failed/,
  /^Immediate connect fail/,
  /^Recv failure/,
  /^Send failure/,
  /^Empty reply from server/,
  /^transfer closed with/,
  /^end of response with/,
  /^Operation (?:timed out|too slow)/,
  /^Resolving timed out/,
  /^Connection (?:timed out|timeout|died|reset)/,
  /^SSL (?:connection timeout|certificate problem|certificate OpenSSL verify result|read:|write:)/,
  /^SSL: (?:no alternative|certificate subject name)/,
  /^server (?:certificate )?verification failed/,
  /^OpenSSL(?: SSL_\w+|\/[\w.]+): /,
  /^LibreSSL(?: SSL_\w+|\/[\w.]+): /,
  /^BoringSSL SSL_\w+: /,
  /^TLS connect error/,
  /^error:[0-9A-F]{8}:/,
  /^GnuTLS recv error/,
  /^gnutls_handshake\(\) failed/,
  /^NSS error/,
  /^schannel: (?:next InitializeSecurityContext failed|server closed abruptly|failed to read data)/,
  /^HTTP\/[23] stream \d+ (?:was not closed cleanly|reset|was reset)/,
  /^The requested URL returned error/,
  /^Maximum (?:\(\d+\) redirects followed|file size exceeded)/,
  /^Exceeded the maximum allowed/,
  /^Received HTTP(?:\/0\.9| code \d+ from proxy)/,
  /^CONNECT tunnel failed/,
  /^Proxy CONNECT aborted/,
  /^Unsupported (?:HTTP|response code)/,
  /^Weird server reply/,
  /^Error while processing content unencoding/,
  /^Unrecognized content encoding/,
  /^Illegal or missing hexadecimal/,
  /^Malformed encoding found/,
  /^invalid chunk-length/,
  /^chunk hex-length/,
  /^Protocol "?\w+"? (?:not supported|is disabled)/,
  /^URL rejected/,
  /^Access denied: \d/,
];

/** These are logged during a transfer and after it, too. */
const TLS_CHATTER = [
  /^TLSv[\d.]+(?: \((?:IN|OUT)\))?, /,
  /^SSLv[\d.]+(?: \((?:IN|OUT)\))?, /,
  /^\(\d+\) \((?:IN|OUT)\), /,
  /^schannel:/,
  /^mbedTLS:/,
  /^rustls:/,
];

const HANDSHAKE = [
  /^SSL (?:Trust:|certificate verif|re-?using session|connected)/,
  /^server certificate verification (?:OK|SKIPPED)/,
  /^skipping SSL peer certificate/,
  /^ALPN[,:]/,
  /^GnuTLS ciphers:/,
  /^Cipher selection:/,
  /^Server certificate:/,
  /^Initializing NSS/,
  /^found \d+ certificates in/,
  /^successfully set certificate verify/,
  /^CAfile:/,
  /^using HTTP\/3/,
  /^QUIC /,
];

/** These tell us nothing, except that the line is curl's. */
const ROUTINE = [
  /^Request completely sent off/,
  /^TCP_NODELAY set/,
  /^Mark bundle/,
  /^using HTTP\//,
  /^Uses proxy env/,
];

const optionalNumber = (digits?: string): number | undefined => digits ? Number(digits) : undefined;

/** The first pattern that matches wins. Each starts with a fixed character, by which it is found. */
const WORDINGS: [patterns: RegExp[], meaning: Meaning][] = [
  [
    [/^Connection #(\d+) (?:to (?:host|proxy) \S+ )?left intact/],
    (match) => ({ kind: "done", kept: true, id: Number(match[1]) }),
  ],
  [
    [
      /^Closing connection(?: #?(?:(\d+)|-1))?$/,
      /^closing connection #(\d+)/,
      /^shutting down connection #(\d+)/,
    ],
    (match) => ({ kind: "done", kept: false, id: optionalNumber(match[1]) }),
  ],
  [
    [/^Re-?using existing (?:(\w+): )?connection!?(?: \(?#(\d+)\)?)?(?: with (?:host|proxy) (\S+))?/],
    ([, scheme, id, host]) => ({ kind: "reusing", scheme, id: optionalNumber(id), host }),
  ],
  [
    [/^About to connect\(\) to (?:proxy )?(\S+) port (\d+)/],
    ([, host, port]) => ({ kind: "aiming", host, port: Number(port) }),
  ],
  [[/^Trying (\S+)\.\.\./], (match) => ({ kind: "trying", ...splitAddress(match[1]) })],
  [
    [
      /^Connected to (\S+) \(([^)]*)\) port (\d+)(?: \(#(\d+)\))?/,
      /^Established connection to (\S+) \((\S+) port (\d+)\)/,
    ],
    ([, host, address, port, id]) => ({
      kind: "connected",
      host,
      address,
      port: Number(port),
      id: optionalNumber(id),
    }),
  ],
  [
    [/^SSL connection using (.*)/, /^TLS [\d.]+ connection using (.*)/],
    (match) => ({ kind: "tls", description: match[1] }),
  ],
  [
    [/^\[HTTP\/[23]\] \[\d+\] \[:scheme: (\w+)\]/, /^h(?:2h3|[23]) \[:scheme: (\w+)\]/],
    (match) => ({ kind: "scheme", scheme: match[1] }),
  ],
  [
    [/^Issue another request to this URL: '(?:(https?):)?/i],
    (match) => ({ kind: "redirect", scheme: match[1]?.toLowerCase() }),
  ],
  [[/^upload completely sent off/, /^We are completely uploaded/], () => ({ kind: "sent" })],
  [[/^Ignor(?:ing the|e \d+ bytes of|e chunked) response-body/], () => ({ kind: "ignoring" })],
  [
    [/^Found bundle/, /^Connection #\d+ is (?:not open enough|still name)/],
    () => ({ kind: "pool" }),
  ],
  [[/^Multiplexed connection found/], () => ({ kind: "multiplexed" })],
  [[/^Host(?: \S+ was resolved|name \S+ was found in DNS cache)/], () => ({ kind: "resolved" })],
  [
    [/^Added \S+ to DNS cache/, /^Hostname was NOT found/, /^Rebuilt URL to/, /^\[DNS\] init/],
    () => ({ kind: "lookup" }),
  ],
  [FAILURES, (match) => ({ kind: "failure", reason: reinterpretText(match.input), exit: false })],
  [TLS_CHATTER, () => ({ kind: "tls", mayBeGoodbye: true })],
  [HANDSHAKE, () => ({ kind: "tls" })],
  [ROUTINE, () => ({ kind: "routine" })],
];

// A pattern is compiled when it first runs, and compiling them all would be felt in a short run.
const BY_FIRST_CHARACTER = new Map<string, [RegExp, Meaning][]>();
for (const [patterns, meaning] of WORDINGS) {
  for (const pattern of patterns) {
    const first = pattern.source[pattern.source[1] === "\\" ? 2 : 1];
    BY_FIRST_CHARACTER.set(
      first,
      (BY_FIRST_CHARACTER.get(first) ?? []).concat([[pattern, meaning]]),
    );
  }
}

/** Splits `192.0.2.1:80`, `[::1]:80` and `::1:80`; before 7.65 curl logged no port. */
function splitAddress(text: string): { address: string; port?: number } {
  const match = /^\[(.*)\]:(\d+)$|^([^:]*):(\d+)$/.exec(text);
  if (!match) return { address: text };
  return { address: match[1] ?? match[3], port: Number(match[2] ?? match[4]) };
}

// No wording needs more, and a bound keeps every pattern cheap.
const MAX_LENGTH = 500;
// libcurl puts `[0-0]` after the marker, and 7.87 `[CONN-0-0][CF-SSL]`.
const TAGS = /^(?:\[(?:[\dx]+-[\dx]+|CONN-[\d-]+|CF-[\w-]+)\] *)+/;

/** The meaning of an info line, or undefined where it has none for us. */
export function readNotice(line: string): Notice | undefined {
  let text = trimBlanks(line.slice(0, MAX_LENGTH));
  if (text[0] === "[") text = text.replace(TAGS, "");
  for (const [pattern, meaning] of BY_FIRST_CHARACTER.get(text[0]) ?? []) {
    const match = pattern.exec(text);
    if (match) return meaning(match);
  }
  return undefined;
}
