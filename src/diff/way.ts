import type { Endpoint, TransferFailure } from "../core/transfer.ts";
import { changeOf, type PlacedChange } from "./change.ts";
import { statusOf } from "./message.ts";
import { hostOf, type Step } from "./steps.ts";

/** Undefined where the log does not show it, and null where it shows that there is none. */
type Fact = (step: Step) => string | null | undefined;

function endpoint({ host, address, port }: Endpoint): string {
  return [host ?? address, port].filter(Boolean).join(":");
}

/** Only curl's info lines tell how it connected. A HAR and saved messages have none. */
const showsConnection = ({ transfer, attempt }: Step): boolean =>
  attempt !== undefined && transfer!.remarks.length > 0;

const FACTS: Record<string, Fact> = {
  "proxy": (step) => {
    if (!showsConnection(step)) return undefined;
    const { proxy } = step.attempt!;
    return proxy ? `${proxy.protocol} ${endpoint(proxy)}`.trimEnd() : null;
  },
  "address": ({ exchange, attempt }) => exchange?.peer?.address ?? attempt?.address,
  "HTTP version": ({ exchange }) => exchange?.request?.httpVersion || undefined,
  "TLS version": ({ exchange, attempt }) =>
    attempt?.tls?.version ?? /^TLSv[\d.]+/.exec(exchange?.peer?.tls ?? "")?.[0],
  "certificate issuer": ({ attempt }) => attempt?.tls?.certificates[0]?.issuer,
  "redirects": ({ exchange, isFollowUp, redirects }) =>
    exchange?.response && !isFollowUp ? `${redirects} followed` : undefined,
};

/** TLS libraries list the parts of a name in different orders, with different separators. */
function issuerParts(issuer: string): string {
  return issuer.split(/[;,/] ?(?=[\w.]+ ?=)/).map((part) => part.replace(/ ?= ?/, "=").trim())
    .filter(Boolean).sort().join();
}

function failureOf({ failure, exchange }: Step): Omit<TransferFailure, "line"> | undefined {
  const message = exchange?.error;
  return failure ?? (message === undefined ? undefined : { stage: "http", message });
}

/** Two builds of curl, or curl and a browser, word one failure differently. */
function isSameFailure(a: Step, b: Step): boolean {
  const [ofA, ofB] = [failureOf(a), failureOf(b)];
  if (ofA && ofB) {
    const [shorter, longer] = [ofA, ofB].map(({ cause = "other" }) =>
      cause === "other" ? "" : cause
    )
      .sort();
    return ofA.stage === ofB.stage && longer.startsWith(shorter);
  }
  if (!ofA && !ofB) return true;
  // A log without curl's words shows only how far the exchange got.
  const [failed, other] = ofA ? [a, b] : [b, a];
  return failed.exchange?.complete === other.exchange?.complete && !showsConnection(other);
}

/** How far each got. */
function compareOutcomes(a: Step, b: Step): PlacedChange[] {
  if (!isSameFailure(a, b)) {
    const [ofA, ofB] = [a, b].map(failureOf).map((it) => it ? `${it.stage}: ${it.message}` : null);
    return [{ section: "way", part: "failure", a: ofA, b: ofB }];
  }
  const [replyA, replyB] = [a, b].map(({ exchange }) => exchange?.response);
  if (!replyA === !replyB) return [];
  const [statusA, statusB] = [replyA, replyB].map((reply) => reply ? statusOf(reply) : null);
  return [{ section: "response", part: "status", a: statusA, b: statusB }];
}

/** How the requests got to the server, as far as both logs show it. */
export function compareWays(a: Step, b: Step): PlacedChange[] {
  const changes = compareOutcomes(a, b);
  for (const part in FACTS) {
    const [ofA, ofB] = [FACTS[part](a), FACTS[part](b)];
    if (ofA === ofB || ofA === undefined || ofB === undefined) continue;
    if (part === "certificate issuer" && issuerParts(ofA!) === issuerParts(ofB!)) continue;
    changes.push({ section: "way", part, a: ofA, b: ofB });
  }
  if (a.exchange && b.exchange) return changes;
  const [hostA, hostB] = [hostOf(a), hostOf(b)];
  const hosts = hostA && hostB ? changeOf(hostA, hostB) : [];
  return changes.concat(hosts.map((change) => ({ section: "request", part: "host", ...change })));
}
