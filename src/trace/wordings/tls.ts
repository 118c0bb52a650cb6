import type { Info } from "../info.ts";
import { failure, type Wording } from "./wording.ts";

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

/** Reads `Mar  1 12:00:00 2024 GMT`, `Fri, 01 Mar 2024 12:00:00 GMT` and `2024-03-01 12:00:00 GMT`. */
function isoDate(text: string): string | undefined {
  const time = /\d\d:\d\d:\d\d/.exec(text)?.[0];
  const rest = text.replace(time ?? "", "");
  const month = MONTHS.indexOf(
    /\b(?!Mon|Tue|Wed|Thu|Fri|Sat|Sun)[A-Z][a-z]{2}\b/.exec(rest)?.[0] ?? "?",
  );
  const [year, day] = [/\b\d{4}\b/, /\b\d\d?\b/].map((pattern) => pattern.exec(rest)?.[0]);
  const date = month % 3 === 0 && year && day
    ? `${year}-${String(month / 3 + 1).padStart(2, "0")}-${day.padStart(2, "0")}`
    : /\d{4}-\d\d-\d\d/.exec(rest)?.[0];
  return date && time && `${date}T${time}Z`;
}

function agreed(description: string, version: string | undefined, cipher: string): Info {
  return { kind: "tls", description, facts: { version: version && `TLSv${version}`, cipher } };
}

export const TLS: Wording[] = [
  [
    [/^SSL connection using ((?:TLSv?([\d.]+) \/ )?(\S*).*)/],
    ([, description, version, cipher]) => agreed(description, version, cipher),
  ],
  [
    [/^TLS ([\d.]+) connection using (.*)/],
    ([, version, cipher]) => agreed(cipher, version, cipher),
  ],
  [
    [/^ALPN[,:] server accepted (?:to use )?(\S+)/],
    ([, alpn]) => ({ kind: "tls", facts: { alpn } }),
  ],
  [
    [
      /^SSL certificate verif.*continuing anyway/,
      /^SSL Trust: peer verification disabled/,
      /^server certificate verification SKIPPED/,
      /^skipping SSL peer certificate/,
      /^Skipped certificate verification/,
    ],
    () => ({ kind: "tls", facts: { verified: false }, topic: "unverified" }),
  ],
  [[/^subject: (.*)/], ([, subject]) => ({ kind: "certificate", fields: { subject } })],
  [[/^issuer: (.*)/], ([, issuer]) => ({ kind: "certificate", fields: { issuer } })],
  [
    [/^start date: (.*)/],
    ([, date]) => ({ kind: "certificate", fields: { notBefore: isoDate(date) } }),
  ],
  [
    [/^expire date: (.*)/],
    ([, date]) => ({ kind: "certificate", fields: { notAfter: isoDate(date) } }),
  ],
  failure("tls/timeout", /^SSL connection timeout/),
  failure(
    "tls/certificate/name",
    /^SSL: (?:no alternative|certificate subject name)/,
    /^subject alt name\(s\) or common/,
  ),
  failure(
    "tls/certificate",
    /^SSL certificate (?:problem|OpenSSL verify result)/,
    /^server (?:certificate )?verification failed/,
    /^CA signer not available/,
  ),
  failure("tls/ca-file", /^error (?:setting certificate|adding trust anchors)/),
  failure(
    "tls",
    /^SSL (?:read|write):/,
    /^SSL_connect failed/,
    /^OpenSSL(?: SSL_\w+|\/[\w.]+): /,
    /^LibreSSL(?: SSL_\w+|\/[\w.]+): /,
    /^BoringSSL SSL_\w+: /,
    /^TLS connect error/,
    /^error:[0-9A-F]{8}:/,
    /^GnuTLS recv error/,
    /^gnutls_handshake\(\) failed/,
    /^NSS error/,
    /^schannel: (?:next InitializeSecurityContext failed|server closed abruptly|failed to read data)/,
  ),
  [
    [
      /^TLSv[\d.]+(?: \((?:IN|OUT)\))?, TLS handshake, Client hello/,
      /^\(\d+\) \(OUT\), TLS handshake, Client hello/,
      /^SSL (?:Trust|certificate verif|re-?using session|connected)/,
      /^server certificate verification OK/,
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
    ],
    () => ({ kind: "tls" }),
  ],
  [
    [
      /^TLSv[\d.]+(?: \((?:IN|OUT)\))?, /,
      /^SSLv[\d.]+(?: \((?:IN|OUT)\))?, /,
      /^\(\d+\) \((?:IN|OUT)\), /,
      /^schannel:/,
      /^mbedTLS:/,
      /^rustls:/,
    ],
    () => ({ kind: "tls", mayBeLate: true }),
  ],
];
