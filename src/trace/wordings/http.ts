import { failure, optionalNumber, type Wording } from "./wording.ts";

export const HTTP: Wording[] = [
  [
    [
      /^\[HTTP\/[23]\] \[\d+\] \[:(scheme|authority): (\S+)\]/,
      /^h(?:2h3|[23]) \[:(scheme|authority): (\S+)\]/,
    ],
    ([, name, value]) => ({ kind: "pseudoHeader", [name]: value }),
  ],
  [
    [
      /^Issue another request to this URL: '(.*?)'?$/,
      /^Switched from HTTP to HTTPS due to HSTS => (\S+)/,
    ],
    ([, url]) => ({ kind: "redirect", url }),
  ],
  [[/^upload completely sent off/, /^We are completely uploaded/], () => ({ kind: "sent" })],
  [[/^Ignor(?:ing the|e \d+ bytes of|e chunked) response-body/], () => ({ kind: "ignoring" })],
  [[/^no chunk, no close, no size/], () => ({ kind: "unsized" })],
  [
    [/^Excess found(?:.*? excess = (\d+))?/],
    ([, size]) => ({ kind: "excess", size: optionalNumber(size), topic: "excess" }),
  ],
  failure("response/empty", /^Empty reply from server/),
  failure("response/cut-short", /^transfer closed with/, /^end of response with/),
  failure("reset", /^HTTP\/[23] stream \d+ (?:was not closed cleanly|reset|was reset)/),
  failure("status", /^The requested URL returned error/),
  failure("redirect/loop", /^Maximum \(\d+\) redirects followed/),
  failure(
    "response/not-http",
    /^Received HTTP\/0\.9/,
    /^Unsupported (?:HTTP|response code)/,
    /^Weird server reply/,
  ),
  failure(
    "response/coding",
    /^Error while processing content unencoding/,
    /^Unrecognized content encoding/,
  ),
  failure(
    "other",
    /^Failed (?:sending|receiving|writing|reading the chunked)/,
    /^Failure (?:writing output|when receiving)/,
    /^client returned ERROR on write/,
    /^HTTP server does(?:n't| not) seem to support byte ranges/,
    /^Maximum file size exceeded/,
    /^Exceeded the maximum allowed/,
    /^Illegal or missing hexadecimal/,
    /^Malformed encoding found/,
    /^invalid chunk-length/,
    /^chunk hex-length/,
    /^Access denied: \d/,
  ),
  [[/^Request completely sent off/, /^Mark bundle/, /^using HTTP\//], () => ({ kind: "routine" })],
];
