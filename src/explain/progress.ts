import type { Facts } from "./facts.ts";

/** One stage on the way to a response. All but the last have succeeded. */
export interface Milestone {
  name: "DNS" | "connect" | "proxy" | "TLS" | "request" | "response" | "session";
  state: "done" | "failed";
}

const NAMES: Milestone["name"][] = ["DNS", "connect", "proxy", "TLS", "request", "response"];
const BRANCHES: Record<string, Milestone["name"] | undefined> = {
  dns: "DNS",
  connect: "connect",
  proxy: "proxy",
  tls: "TLS",
};
/** With these, the log does not show at which stage curl was. */
const STAGELESS = /^(?:url|unknown|local\/(?:option|input)|request\/stray-argument)$/;

/** The stages that a transfer went through, up to the one of its error. */
export function stepsOf(facts: Facts, error: string): Milestone[] {
  const { cause = "", request, proxy, dialogue, transfer } = facts;
  // A HAR does not say which stages a browser went through.
  if (STAGELESS.test(error) || facts.isBrowser) return [];
  const isSession = !!dialogue || (transfer.protocol ?? "http") !== "http" || /^ssh/.test(error);
  const end = BRANCHES[cause.split("/")[0]] ?? (isSession ? "session" : "response");
  const isSecure = !!facts.tls || !!request?.url.startsWith("https:");
  const done = NAMES.slice(0, NAMES.indexOf(end === "session" ? "request" : end))
    .filter((name) => name === "proxy" ? proxy : name !== "TLS" || isSecure);
  return [
    ...done.map((name): Milestone => ({ name, state: "done" })),
    { name: end, state: "failed" },
  ];
}
