import type { Timings } from "../../core/exchange.ts";
import { headerTokens } from "../../core/headers.ts";
import { cite, type Facts, hostOf } from "../facts.ts";
import { day, type Rule } from "../rule.ts";
import { credentialsOf } from "./auth.ts";
import { citeCertificate } from "./certificate.ts";
import { methodChange } from "./redirect.ts";
import { malformedHeader, REQUEST_RULES } from "./request.ts";

const DAY = 86_400_000;
// Certificates that renew themselves do so earlier than this.
const EXPIRY_WARNING_DAYS = 14;
const SLOW_MILLISECONDS = 1000;
const LOOPBACK = /^http:\/\/(?:(?:[\w.-]+\.)?localhost|127\.[\d.]+|\[::1\])(?:[:/]|$)/;
const INSECURE_FLAG = /\s(?:--insecure|-[vsSLiIfg]*k[vsSLiIfg]*)(?:\s|$)/;
const PHASES: [keyof Timings, string, advice: string][] = [
  ["dns", "the name lookup", "Check this machine's DNS servers; the first may not answer."],
  ["connect", "connecting", "Look for lost packets, or an address that does not answer; try -4."],
  ["tls", "the TLS handshake", "Look for lost packets, or a server short of processor time."],
  [
    "send",
    "sending the request",
    "The body is large for this link, or the server reads it slowly.",
  ],
  ["wait", "waiting for the reply", "The time is spent in the server. See its log."],
  [
    "receive",
    "receiving the body",
    "The body is large for this link, or the server makes it slowly.",
  ],
];

const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(1)} s`;

function timeSpent({ exchanges }: Facts, phase: keyof Timings): number {
  return exchanges.reduce((sum, { timings }) => sum + (timings?.[phase] ?? 0), 0);
}

/** What works, but should be known. A note is left out where the error has its cause. */
export const NOTE_RULES: Rule[] = [
  {
    cause: "tls/unverified",
    meaning: "The certificate was not checked.",
    advice: "Let curl verify it. For a private authority, pass its root with --cacert.",
    check(facts) {
      const { tls, transfer: { command } } = facts;
      // Some TLS libraries log nothing of it.
      const isAsked = !!tls && !!command && INSECURE_FLAG.test(command.text);
      if (tls?.verified !== false && !isAsked) return undefined;
      const shown = facts.citeTopic("unverified") ?? (isAsked && cite(command.line, "curl ..."));
      if (!shown) return undefined;
      return {
        message:
          `The certificate of ${facts.tlsPeer} was not verified, so anyone on the way could pose as it.`,
        evidence: [shown],
      };
    },
  },
  {
    cause: "tls/certificate/expiring",
    meaning: `The certificate ends within ${EXPIRY_WARNING_DAYS} days of the reply's \`Date\`.`,
    advice: "The server's owner should renew it, or check that it renews itself.",
    check(facts) {
      const own = facts.tls?.certificates[0];
      if (!own?.notAfter) return undefined;
      const end = Date.parse(own.notAfter);
      const left = end - (facts.replyTime ?? NaN);
      // One that is made to last a few days is always near its end.
      const isShortLived = left > (end - Date.parse(own.notBefore ?? "")) / 3;
      if (!(left > 0 && left < EXPIRY_WARNING_DAYS * DAY) || isShortLived) return undefined;
      return {
        message: `The certificate of ${facts.tlsPeer} expires on ${day(own.notAfter)}.`,
        evidence: [citeCertificate(own), facts.citeHeader("response", "date")],
      };
    },
  },
  {
    cause: "auth/plain-http",
    meaning: "Credentials went to another machine without TLS.",
    advice: "Use https://, and replace the credentials if others can listen on this network.",
    check(facts) {
      for (const [index, { request, peer }] of facts.exchanges.entries()) {
        if (!request?.url.startsWith("http:") || request.schemeGuessed) continue;
        const sent = credentialsOf(request);
        // Digest, NTLM, Negotiate and signatures do not give the secret away.
        if (!sent?.value || !/^(?:basic|bearer|token|)$/i.test(sent.scheme ?? "")) continue;
        if (LOOPBACK.test(request.url) || peer?.override === "unix-socket") continue;
        return {
          message: `${sent.field} was sent to ${hostOf(request.url) ?? "the server"} without TLS.`,
          evidence: [facts.citeHeader("request", sent.field.toLowerCase(), index)],
        };
      }
    },
  },
  {
    cause: "request/header",
    meaning: "The name of a request header is malformed, so the server cannot have understood it.",
    advice: REQUEST_RULES[0].advice,
    check: malformedHeader,
  },
  {
    cause: "redirect/method-changed",
    meaning: "A move turned a POST into a GET, and the server answered that.",
    advice: "Send the POST to the new URL at once.",
    check: methodChange,
  },
  {
    cause: "response/compressed",
    meaning: "The body is compressed, and curl was not told to decompress it.",
    advice: "Add --compressed, in place of any Accept-Encoding header.",
    check(facts) {
      const { request, response, transfer } = facts;
      const coding = response && headerTokens(response.headers, "content-encoding")
        .find((each) => /^(?:gzip|deflate|br|zstd)$/.test(each));
      if (!coding || !request || request.method === "HEAD" || facts.cause) return undefined;
      const accepted = facts.header("request", "accept-encoding");
      // A header given by hand hides whether --compressed was given too.
      const isRaw = facts.command
        ? !facts.command.has("compressed") && !accepted?.startsWith("deflate, gzip")
        : accepted === undefined && transfer.remarks.length > 0;
      if (!isRaw) return undefined;
      return {
        message: `The body is compressed with ${coding}, and curl printed it as it came.`,
        evidence: [facts.citeHeader("response", "content-encoding")],
      };
    },
  },
  {
    cause: "slow",
    meaning: `In a timed trace, one phase took most of a transfer of ${
      seconds(SLOW_MILLISECONDS)
    } or more.`,
    advice: "Look at the party that this phase waits for.",
    check(facts) {
      const total = timeSpent(facts, "total");
      if (total < SLOW_MILLISECONDS || facts.cause) return undefined;
      const [phase, name, advice] = PHASES.find(([each]) => timeSpent(facts, each) > total / 2) ??
        [];
      if (!phase) return undefined;
      const isSetUp = phase === "dns" || phase === "connect" || phase === "tls";
      return {
        message: `Of ${seconds(total)}, ${name} took ${seconds(timeSpent(facts, phase))}.`,
        advice,
        evidence: [
          isSetUp ? facts.citeLine(facts.attempt?.line) : undefined,
          facts.citeStart("request"),
          isSetUp ? undefined : facts.citeStart("response"),
        ],
      };
    },
  },
  {
    cause: "log/incomplete",
    meaning: "The log stops before the transfer's end, and gives no reason.",
    advice:
      "If curl was stopped because it hung, run it with --max-time, so that it says where. Otherwise get the rest of the log.",
    check(facts) {
      const { transfer, exchanges, response, request } = facts;
      if (transfer.failure || facts.cause || (response && exchanges[facts.last].complete)) {
        return undefined;
      }
      return {
        message: request || response
          ? `The log lacks ${response ? "the end of " : ""}the reply, and gives no reason.`
          : "The log shows no HTTP request for this transfer, and gives no reason.",
        evidence: [
          request || response
            ? facts.citeStart(response ? "response" : "request")
            : facts.citeLine(transfer.remarks.at(-1)?.line),
        ],
      };
    },
  },
];
