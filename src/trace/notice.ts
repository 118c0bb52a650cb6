import { reinterpretText, trimBlanks } from "../core/bytes.ts";

/** The meaning of an info line, whichever curl version worded it. */
export type Notice =
  /** `lookup` is logged before a name is resolved, `resolved` after. */
  | { kind: "lookup" | "resolved" | "record" | "sent" | "ignoring" | "multiplexed" | "routine" }
  | { kind: "trying"; address: string; port?: number }
  | { kind: "connected"; host: string; address: string; port?: number; id?: number }
  | { kind: "reusing"; host?: string; id?: number; scheme?: string }
  | { kind: "tls"; description?: string }
  | { kind: "scheme"; scheme: string }
  | { kind: "redirect"; scheme?: string }
  | { kind: "done"; kept: boolean; id?: number }
  | { kind: "failure"; reason: string; exit: boolean };

type Wording = [pattern: RegExp, meaning: (match: RegExpExecArray) => Notice];

const FAILURES = [
  "Could(?: not|n't) (?:resolve|connect)",
  "Failed (?:to connect|connect to|sending|receiving|writing|reading the chunked)",
  "Failure (?:writing output|when receiving)",
  "connect to \\S+ port \\d+ (?:from \\S+ port \\d+ )?failed",
  "Immediate connect fail",
  "(?:Recv|Send) failure",
  "Empty reply from server",
  "transfer closed with",
  "end of response with",
  "(?:Operation|Connection|Resolving) timed out",
  "Operation too slow",
  "(?:SSL c|C)onnection (?:timeout|died|reset)",
  "SSL certificate (?:problem|OpenSSL verify result)",
  "SSL: (?:no alternative|certificate subject name)",
  "server (?:certificate )?verification failed",
  "(?:OpenSSL|LibreSSL|BoringSSL|quictls)(?: SSL_\\w+|/[\\w.]+): ",
  "SSL (?:read|write):",
  "TLS connect error",
  "error:[0-9A-F]{8}:",
  "GnuTLS recv error",
  "gnutls_handshake\\(\\) failed",
  "NSS error",
  "schannel: (?:next InitializeSecurityContext failed|server closed abruptly|failed to read data)",
  "HTTP/[23] stream \\d+ (?:was not closed cleanly|reset|was reset)",
  "The requested URL returned error",
  "Maximum (?:\\(\\d+\\) redirects followed|file size exceeded)",
  "Exceeded the maximum allowed",
  "Received HTTP(?:/0\\.9| code \\d+ from proxy)",
  "CONNECT tunnel failed",
  "Proxy CONNECT aborted",
  "Unsupported (?:HTTP|response code)",
  "Weird server reply",
  "Error while processing content unencoding",
  "Unrecognized content encoding",
  "(?:Illegal or missing hexadecimal|Malformed encoding found|invalid chunk-length|chunk hex-length)",
  'Protocol "?\\w+"? (?:not supported|is disabled)',
  "URL rejected",
  "Access denied: \\d",
];

const HANDSHAKE = [
  "(?:TLS|SSL)v[\\d.]+(?: \\((?:IN|OUT)\\))?, ",
  "\\(\\d+\\) \\((?:IN|OUT)\\), ",
  "ALPN[,:]",
  "(?:schannel|mbedTLS|wolfSSL|rustls|BearSSL|GnuTLS ciphers|Cipher selection|SSL Trust):",
  "Server certificate:",
  "Initializing NSS",
  "found \\d+ certificates in",
  "successfully set certificate verify",
  "CAfile:",
  "SSL (?:certificate verif|reusing session|re-using session)",
  "using HTTP/3",
  "QUIC ",
];

const optionalNumber = (digits?: string): number | undefined => digits ? Number(digits) : undefined;

// The first match wins, so the lines of every transfer stand first.
const WORDINGS: Wording[] = [
  [
    /^Connection #(\d+) (?:to (?:host|proxy) \S+ )?left intact/,
    (match) => ({ kind: "done", kept: true, id: Number(match[1]) }),
  ],
  [
    /^Re-?using existing (?:(\w+): )?connection!?(?: \(?#(\d+)\)?)?(?: with (?:host|proxy) (\S+))?/,
    ([, scheme, id, host]) => ({ kind: "reusing", scheme, id: optionalNumber(id), host }),
  ],
  [
    /^(?:Request completely sent off|upload completely sent off|We are completely uploaded)/,
    ([text]) => ({ kind: text.startsWith("Request") ? "routine" : "sent" }),
  ],
  [
    /^(?:[Cc]losing|shutting down) connection(?: #?(?:(\d+)|-1))?$/,
    (match) => ({ kind: "done", kept: false, id: optionalNumber(match[1]) }),
  ],
  [/^Trying (\S+)\.\.\./, (match) => ({ kind: "trying", ...splitAddress(match[1]) })],
  [
    /^Connected to (\S+) \(([^)]*)\) port (\d+)(?: \(#(\d+)\))?/,
    ([, host, address, port, id]) => (
      { kind: "connected", host, address, port: Number(port), id: optionalNumber(id) }
    ),
  ],
  [
    /^Established connection to (\S+) \((\S+) port (\d+)\)/,
    ([, host, address, port]) => ({ kind: "connected", host, address, port: Number(port) }),
  ],
  [
    /^(?:SSL connection using |(?=TLS [\d.]+ connection using ))(.*)/,
    (match) => ({ kind: "tls", description: match[1] }),
  ],
  [
    new RegExp(`^(?:${FAILURES.join("|")})`),
    (match) => ({ kind: "failure", reason: reinterpretText(match.input), exit: false }),
  ],
  [new RegExp(`^(?:${HANDSHAKE.join("|")})`), () => ({ kind: "tls" })],
  [
    /^(?:\[HTTP\/[23]\] \[\d+\]|h2h3|h[23]) \[:scheme: (\w+)\]/,
    (match) => ({ kind: "scheme", scheme: match[1] }),
  ],
  [
    /^Issue another request to this URL: '(?:(https?):)?/i,
    (match) => ({ kind: "redirect", scheme: match[1]?.toLowerCase() }),
  ],
  [/^Ignor(?:ing the|e \d+ bytes of|e chunked) response-body/, () => ({ kind: "ignoring" })],
  [/^Multiplexed connection found/, () => ({ kind: "multiplexed" })],
  [/^Host(?: \S+ was resolved|name \S+ was found in DNS cache)/, () => ({ kind: "resolved" })],
  [
    /^(?:Added \S+ to DNS cache|Hostname was NOT found|Rebuilt URL to|\[SETUP\] added|\[DNS\] init)/,
    () => ({ kind: "lookup" }),
  ],
  [
    /^(?:About to connect\(\)|TCP_NODELAY set|Mark bundle|Found bundle|using HTTP\/|Uses proxy env)/,
    () => ({ kind: "routine" }),
  ],
];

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
  const text = trimBlanks(line.slice(0, MAX_LENGTH)).replace(TAGS, "");
  for (const [pattern, meaning] of WORDINGS) {
    const match = pattern.exec(text);
    if (match) return meaning(match);
  }
  return undefined;
}
