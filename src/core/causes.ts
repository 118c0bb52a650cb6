/** What a failure's wording or exit status means. `other` is a failure of no known kind. */
export type FailureCause =
  | "dns"
  | "dns/host"
  | "dns/proxy"
  | "connect"
  | "connect/refused"
  | "connect/timeout"
  | "connect/unreachable"
  | "proxy"
  | "proxy/auth"
  | "proxy/refused"
  | "tls"
  | "tls/not-tls"
  | "tls/version"
  | "tls/client-certificate"
  | "tls/ca-file"
  | "tls/closed"
  | "tls/timeout"
  | "tls/certificate"
  | "tls/certificate/expired"
  | "tls/certificate/not-yet-valid"
  | "tls/certificate/name"
  | "tls/certificate/untrusted"
  | "redirect/loop"
  | "response/empty"
  | "response/cut-short"
  | "response/not-http"
  | "response/coding"
  /** These two can strike at any stage. */
  | "reset"
  | "timeout"
  /** `--fail` met a 4xx or 5xx. */
  | "status"
  /** curl refused the URL before it tried anything. */
  | "url"
  | "other";

/** What an info line is about, where an explanation may cite it. */
export type RemarkTopic = "excess" | "proxy-variable" | "unverified";
