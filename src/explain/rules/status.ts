import type { Facts } from "../facts.ts";
import { capitalized, onFailure, type Rule, sentences, type Verdict } from "../rule.ts";
import { serverMessage } from "../server_words.ts";

const GATEWAYS =
  /^(?:nginx|openresty|cloudflare|cloudfront|(?:istio-)?envoy|awselb|haproxy|varnish|akamai|kong|apisix|traefik|caddy|apache|google frontend|microsoft-azure-application-gateway)/i;
const BEHIND = "See the log of the gateway, and whether the application runs where it expects it.";

/** What a status means beyond its name, and what to do. */
const STATUSES: Record<number, [meaning: string, advice: string] | undefined> = {
  400: ["", "Compare the request's parameters, headers and body with what the API expects."],
  403: ["", "Check that the account may do this, and that no firewall blocks this client."],
  404: ["", "Check the path and the host. Some servers also answer so where access is denied."],
  405: ["", "Use a method that this URL allows. curl sends GET, and POST with -d."],
  406: ["It has nothing in a form that Accept names.", "Send an Accept that the API supports."],
  408: ["The request did not arrive whole in time.", "Check that Content-Length fits the body."],
  411: ["", "Send a body of known length; -d '' sends an empty one."],
  413: ["", "Send less, or raise the limit in the server or the gateway before it."],
  414: ["", "Move the parameters into the body."],
  415: ["It does not take a body of this type.", "Send a Content-Type that the API supports."],
  416: ["", "The file may be complete already, or have changed. Try without -C and --range."],
  417: ["", "Send the request without Expect, by -H 'Expect:'."],
  422: ["It could read the body, but not accept its values.", "Mend the fields that it names."],
  429: [
    "The client has used up its rate limit.",
    "Wait, and send less often. --retry waits as told.",
  ],
  431: ["", "Send fewer or shorter headers. Cookies are the usual cause."],
  502: ["The application behind it is down, or gave no valid reply.", BEHIND],
  503: ["The service is overloaded or not running.", "Try again later, as --retry does."],
  504: ["The application behind it did not answer in time.", BEHIND],
};
const SERVER_FAULT = "The fault is on the server's side. Its log has the reason.";
/** Fields that say more of a refusal, and how to introduce them. */
const TELLING_FIELDS: [name: string, say: (value: string) => string][] = [
  ["allow", (value) => `This URL allows ${value || "no method"}.`],
  [
    "retry-after",
    (value) => `It asks to wait ${/^\d+$/.test(value) ? `${value} seconds` : `until ${value}`}.`,
  ],
  ["www-authenticate", (value) => `Its challenge is: ${value}.`],
];

/** Who wrote the last reply, as far as it shows. */
function sender(facts: Facts): string {
  const { proxy, status, server, attempt } = facts;
  const software = facts.header("response", "server") ?? "";
  // Through a tunnel, the proxy cannot answer in the origin's place.
  if (proxy?.protocol === "http" && !attempt?.tls) {
    const isProxys = facts.header("response", "x-squid-error") !== undefined ||
      /^(?:squid|tinyproxy|privoxy)/i.test(software);
    return isProxys ? capitalized(facts.proxyName) : `The server or ${facts.proxyName}`;
  }
  const gateway = GATEWAYS.exec(software)?.[0];
  if (status === 502 || status === 504 || (status >= 520 && gateway === "cloudflare")) {
    return `A gateway${gateway ? ` (${gateway})` : ""} before ${server}`;
  }
  return facts.host ? `The server ${server}` : "The server";
}

/** Adds to a verdict on a 4xx or 5xx what the server itself said, and the lines of the reply. */
export function withReply(facts: Facts, verdict: Verdict): Verdict {
  const fields = TELLING_FIELDS.filter(([name]) =>
    facts.header("response", name) !== undefined && (name !== "allow" || facts.status === 405)
  );
  const quote = serverMessage(facts.response!);
  return {
    ...verdict,
    message: sentences(
      verdict.message,
      ...fields.map(([name, say]) => say(facts.header("response", name)!)),
    ),
    quote,
    evidence: [
      ...verdict.evidence ?? [],
      facts.citeStart("response"),
      ...fields.map(([name]) => facts.citeHeader("response", name)),
      quote ? facts.citeBody("response") : undefined,
    ],
  };
}

export const STATUS_RULE: Rule = {
  cause: "status/*",
  meaning:
    "A 4xx or 5xx for which nothing else accounts, such as `status/405`. The message says who sent it, and quotes the reply.",
  advice: "The reply's body often says why; --fail-with-body keeps it where --fail does not.",
  check(facts) {
    const { status, request, response } = facts;
    if (!response || status < 400) return undefined;
    const [meaning, advice] = STATUSES[status] ?? ["", status >= 500 ? SERVER_FAULT : this.advice];
    const isHidden = [request, response].some((message) => message?.body.fidelity === "missing");
    return withReply(facts, {
      leaf: `${status}`,
      message: sentences(
        `${sender(facts)} answered ${request?.method ?? "the request"} with ${
          sentences(`${status}`, response.statusText)
        }.`,
        meaning,
        facts.proxySource,
      ),
      advice: sentences(
        advice,
        isHidden && (status === 400 || status === 422 || status === 500) &&
          "This log lacks a body; `curl --trace -` in place of -v shows both.",
      ),
      evidence: [facts.citeTopic("proxy-variable"), facts.citeStart("request")],
    });
  },
};

export const STATUS_FAILURE_RULE: Rule = onFailure({
  cause: "status",
  meaning:
    "`--fail` met a 4xx or 5xx, and the log lacks the reply. Where curl names the status, the cause does too.",
  advice: "Run the command again with -v and without --fail, to see the reply.",
  explain: (facts) => ({
    leaf: /\b[45]\d\d\b/.exec(facts.transfer.failure!.message)?.[0],
    message: `The server answered with an error. ${facts.reason}`,
  }),
});
