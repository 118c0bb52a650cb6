import type { Stage } from "../core/causes.ts";
import type { Facts } from "./facts.ts";

/** What the causes that fit any stage mean at each. */
const BY_STAGE: Record<string, Record<Stage, string> | undefined> = {
  timeout: {
    dns: "dns",
    connect: "connect/timeout",
    proxy: "proxy/timeout",
    tls: "tls/timeout",
    http: "response/timeout",
  },
  reset: {
    dns: "dns",
    connect: "connect",
    proxy: "proxy",
    tls: "tls/closed",
    http: "response/reset",
  },
  other: { dns: "dns", connect: "connect", proxy: "proxy", tls: "tls", http: "response" },
};

// Many machines have no route for IPv6, so "unreachable" says least about the server.
const ADDRESS_CAUSES = ["connect/refused", "connect/timeout", "connect/unreachable"];

/** The cause in curl's words, put right by what else the record shows. */
export function failureCause(facts: Facts): string | undefined {
  const { failure } = facts.transfer;
  if (facts.status === 407) return "proxy/auth";
  if (facts.request?.method === "CONNECT" && facts.status >= 300) return "proxy/refused";
  if (!failure) return undefined;
  if (failure.cause === "status" && facts.status >= 400) return undefined;
  const cause = BY_STAGE[failure.cause ?? "other"]?.[failure.stage] ?? failure.cause!;
  // A server that has refused a request need not read the rest of it.
  if (cause === "response/reset" && facts.status >= 400) return undefined;
  if (cause.startsWith("connect") && cause !== "connect/timeout") {
    const { remarks } = facts.transfer;
    const since = facts.remark("follow")?.line ?? 0;
    return ADDRESS_CAUSES.find((each) =>
      remarks.some((remark) => remark.cause === each && remark.line > since)
    ) ?? cause;
  }
  const isUnproven = cause === "tls/certificate" || cause === "tls/certificate/untrusted";
  if (isUnproven && facts.shows("no-anchors")) return "tls/ca-file";
  if (cause.startsWith("tls/certificate")) return byDates(facts) ?? cause;
  return /^tls|^response\/reset/.test(cause) ? ofHandshake(facts, cause) : cause;
}

/** Where the library's words leave open which end of the validity it means. */
function byDates(facts: Facts): string | undefined {
  const { notBefore = "", notAfter = "" } = facts.tls?.certificates[0] ?? {};
  if (!facts.shows("dates")) return undefined;
  if (Date.parse(notBefore) > facts.now) return "tls/certificate/not-yet-valid";
  return Date.parse(notAfter) < facts.now ? "tls/certificate/expired" : undefined;
}

function ofHandshake(facts: Facts, cause: string): string {
  const isVague = cause === "tls" || cause === "tls/closed" || cause === "response/reset";
  if (facts.response) return isVague || cause === "tls/not-tls" ? withoutTls(cause) : cause;
  if (!isVague) return cause === "tls/not-tls" && facts.request ? "tls" : cause;
  if (facts.shows("version-alert")) return "tls/version";
  if (facts.shows("version-or-plain") && facts.attempt?.port === 80) return "tls/not-tls";
  const isEnded = cause !== "tls" || facts.shows("alert");
  const isAsked = facts.shows("certificate-request") && !facts.shows("stream-reset");
  if (isEnded && isAsked) return "tls/client-certificate";
  // A peer that has sent its certificate is no filter on the way, but objects to something.
  return cause === "tls/closed" && facts.tls?.certificates.length ? "tls" : cause;
}

/** Once a reply has begun, the handshake is not at fault. */
function withoutTls(cause: string): string {
  return cause === "tls/closed" || cause === "response/reset" ? "response/reset" : "response";
}
