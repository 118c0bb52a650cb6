import type { RemarkTopic } from "../../core/causes.ts";
import type { Citation, Facts } from "../facts.ts";
import { capitalized, listed, onFailure, type Rule, sentences } from "../rule.ts";
import { challengeSchemes } from "../server_words.ts";

const SOCKS_REPLIES: [RemarkTopic, string][] = [
  ["socks-forbidden", "its rules forbid it"],
  ["socks-unreachable", "it cannot reach that host"],
  ["socks-refused", "that host refused its connection"],
];
const SCHEME_FLAGS: Record<string, string | undefined> = {
  ntlm: "--proxy-ntlm",
  negotiate: "--proxy-negotiate",
  digest: "--proxy-digest",
};
const BYPASS = "To go without the proxy, name the host in --noproxy or NO_PROXY.";

function citeTunnel(facts: Facts): (Citation | undefined)[] {
  return [
    facts.citeTopic("proxy-variable"),
    facts.citeStart("request"),
    facts.citeStart("response"),
  ];
}

export const PROXY_RULES: Rule[] = [
  onFailure({
    cause: "proxy/auth",
    meaning: "The proxy wants a login, or rejected the one given.",
    advice: "Give the proxy's login with --proxy-user. It is apart from the server's.",
    explain(facts) {
      const schemes = challengeSchemes(facts.response?.headers ?? [], "proxy-authenticate");
      const flags = schemes.map((scheme) => SCHEME_FLAGS[scheme.toLowerCase()]);
      const isSent = facts.header("request", "proxy-authorization") !== undefined;
      const fault = isSent
        ? "rejected the login that it was given"
        : facts.request
        ? "wants a login, and got none"
        : "did not accept the login, or wants one";
      return {
        message: sentences(
          `${capitalized(facts.proxyName)} ${fault}${facts.status === 407 ? " (407)" : ""}.`,
          schemes.length > 0 && `It accepts ${listed(schemes)}.`,
          facts.proxySource,
        ),
        advice: sentences(
          isSent ? "Check the name and password for the proxy." : this.advice,
          flags.length > 0 && flags.every(Boolean) && `This proxy also needs ${flags[0]}.`,
        ),
        evidence: [...citeTunnel(facts), facts.citeHeader("response", "proxy-authenticate")],
      };
    },
  }),
  onFailure({
    cause: "proxy/refused",
    meaning: "The proxy answered CONNECT or SOCKS with a refusal.",
    advice: `Ask the proxy's owner whether this host and port are allowed. ${BYPASS}`,
    explain(facts) {
      const { request, response, status } = facts;
      const aim = request?.target ?? facts.server;
      const socks = SOCKS_REPLIES.find(([topic]) => facts.remark(topic));
      const why = response
        ? `it answered ${`${status} ${response.statusText}`.trim()}`
        : socks?.[1];
      const isBeyond = status >= 502 && status <= 504 || (socks && socks[0] !== "socks-forbidden");
      return {
        message: sentences(
          `${capitalized(facts.proxyName)} opened no tunnel to ${aim}${why ? `: ${why}` : ""}.`,
          facts.proxySource,
          !why && facts.reason,
        ),
        advice: isBeyond
          ? `Check the host and port, and that the proxy can reach them. ${BYPASS}`
          : undefined,
        evidence: citeTunnel(facts),
      };
    },
  }),
  onFailure({
    cause: "proxy/timeout",
    meaning: "The proxy did not open a tunnel in time.",
    advice: `The proxy may be waiting for the server: check that it can reach it. ${BYPASS}`,
    explain: (facts) => ({
      message: sentences(
        `${capitalized(facts.proxyName)} took the connection, but opened no tunnel in time.`,
        facts.proxySource,
      ),
      evidence: citeTunnel(facts),
    }),
  }),
  onFailure({
    cause: "proxy",
    meaning: "The talk with the proxy failed in another way.",
    advice: "Check the proxy's port, and that its scheme (http, https, socks5h) is what it speaks.",
    explain: (facts) => ({
      message: sentences(
        facts.remark("not-socks")
          ? `${capitalized(facts.proxyName)} does not answer as a SOCKS proxy does.`
          : `${capitalized(facts.proxyName)} opened no tunnel.`,
        facts.proxySource,
        facts.reason,
      ),
      evidence: citeTunnel(facts),
    }),
  }),
];
