/** Failures that are none, as the transfers around them show. */

import type { Facts } from "../facts.ts";
import type { Rule } from "../rule.ts";

/** Words that stand in a curl command, but that nobody names a host. */
const NO_HOST =
  /^(?:GET|HEAD|POST|PUT|PATCH|DELETE|Bearer|Basic|application|curl)$|^(?:-|xn--[^.]*$)|[^\w.:[\]\u00c0-\u1fff\u3000-\uffff-]/;
/** What `--retry` and a loop in a script try again. */
const PASSING =
  /^(?:dns|connect|tls\/(?:closed|timeout)|response\/(?:empty|reset|timeout|cut-short)|status\/(?:408|429|50[0234]))/;

/** The name that could not be resolved, where a transfer ended so and did nothing else. */
export function unresolvedName(facts: Facts): string | undefined {
  return facts.cause === "dns/host" && facts.exchanges.length === 0 ? facts.host : undefined;
}

export function isStray(facts: Facts): boolean {
  return NO_HOST.test(unresolvedName(facts) ?? "");
}

/** Whether a later try may make an error good. */
export function mayPass(cause: string): boolean {
  return PASSING.test(cause);
}

/** Whether a transfer is the one before it once more, as far as that one got. */
export function repeats(later: Facts, earlier: Facts): boolean {
  const [before, after] = [earlier, later].map(({ exchanges }) =>
    exchanges.find(({ request }) => request?.method !== "CONNECT")?.request
  );
  if (later.transfer.command?.line !== earlier.transfer.command?.line) return false;
  if (before) {
    return before.url === after?.url && before.method === after.method &&
      before.body.size === after.body.size &&
      before.body.bytes.every((byte, at) => byte === after.body.bytes[at]);
  }
  const [first, second] = [earlier, later].map(({ transfer }) => transfer.attempts[0]);
  if (!first) return earlier.host !== undefined && earlier.host === (second?.host ?? later.host);
  return (first.host ?? first.address) === (first.host ? second?.host : second?.address) &&
    first.port === second?.port && !first.proxy === !second?.proxy;
}

export const STRAY_RULE: Rule = {
  cause: "request/stray-argument",
  meaning: "curl took a word of the command for a URL, beside the one that was meant.",
  advice:
    "Quote the argument that it belongs to, with plain quotes and dashes. The request that was meant went without it.",
  check: (facts) => ({
    message: `curl took a word of the command for a host: ${facts.host}`,
    evidence: [facts.citeFailure()],
  }),
};

export const RETRY_RULE: Rule = {
  cause: "retried",
  meaning: "A transfer failed, and the next try of the same worked.",
  advice: "Nothing needs doing, unless it happens often.",
  check: (facts) => ({
    message: `A try failed, and a later one worked. ${
      facts.cause ? facts.reason : `The reply was ${facts.status}.`
    }`,
    evidence: [facts.citeFailure() ?? facts.citeStart("response")],
  }),
};
