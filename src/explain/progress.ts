import type { Facts } from "./facts.ts";

/** One stage on the way to a reply. `open` is one that the log does not show the end of. */
export interface Milestone {
  name: "DNS" | "connect" | "proxy" | "TLS" | "request" | "reply";
  state: "done" | "failed" | "open";
}

const NAMES: Milestone["name"][] = ["DNS", "connect", "proxy", "TLS", "request", "reply"];
const BRANCHES: Record<string, Milestone["name"] | undefined> = {
  url: "DNS",
  dns: "DNS",
  connect: "connect",
  proxy: "proxy",
  tls: "TLS",
};

/** The stages that a transfer went through, up to the one at which it ended. */
export function stepsOf(facts: Facts, hasError: boolean): Milestone[] {
  const { cause, request, response, proxy, attempt, exchanges, last } = facts;
  const isWhole = !!response && exchanges[last].complete;
  const reached = request || response ? "reply" : facts.tls ? "TLS" : attempt ? "connect" : "DNS";
  const end = cause === "local/input"
    ? "request"
    : cause === undefined
    ? reached
    : BRANCHES[cause.split("/")[0]] ?? "reply";
  const isSecure = !!facts.tls || !!request?.url.startsWith("https:");
  return NAMES.slice(0, NAMES.indexOf(end) + 1)
    .filter((name) => name === end || (name === "proxy" ? proxy : name !== "TLS" || isSecure))
    .map((name) => {
      const isFailed = hasError || cause !== undefined;
      return {
        name,
        state: name !== end ? "done" : isFailed ? "failed" : isWhole ? "done" : "open",
      };
    });
}
