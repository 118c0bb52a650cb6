import type { HttpRequest } from "../../core/exchange.ts";
import { type Citation, type Facts, urlOf } from "../facts.ts";
import { onFailure, type Rule, sentences, type Verdict } from "../rule.ts";
import { BAD_BODY, hasBody } from "./request.ts";
import { withReply } from "./status.ts";

const REDIRECTS = [301, 302, 303, 307, 308];

/** A redirect that curl followed. The indices are those of the two exchanges. */
interface Hop {
  status: number;
  from: HttpRequest;
  to: HttpRequest;
  index: number;
  next: number;
}

function hopsOf({ exchanges }: Facts): Hop[] {
  const hops: Hop[] = [];
  let index = -1;
  for (const [next, { request: to }] of exchanges.entries()) {
    if (!to || to.method === "CONNECT") continue;
    const { request: from, response } = exchanges[index] ?? {};
    if (from && response && REDIRECTS.includes(response.status)) {
      hops.push({ status: response.status, from, to, index, next });
    }
    index = next;
  }
  return hops;
}

function citeHop(facts: Facts, { index, next }: Hop): (Citation | undefined)[] {
  return [
    facts.citeStart("request", index),
    facts.citeStart("response", index),
    facts.citeHeader("response", "location", index),
    facts.citeStart("request", next),
  ];
}

/** A 302 to another page is how a form is answered. One to the same page means "moved". */
function isMove({ status, from, to }: Hop): boolean {
  const [before, after] = [from, to].map(({ url }) => urlOf(url)?.pathname.replace(/\/$/, ""));
  return status === 301 || (status === 302 && before === after && from.url !== to.url);
}

/** The verdict on a POST that a redirect turned into a GET. */
export function methodChange(facts: Facts): Verdict | undefined {
  const hop = facts.last > 0 &&
    hopsOf(facts).find(({ from, to }) => from.method !== to.method && to.method === "GET");
  if (!hop || !(isMove(hop) || (hop.status === 302 && facts.status === 405))) return undefined;
  return {
    message: `A ${hop.status} redirect turned the ${hop.from.method} into a GET without a body.`,
    advice: `Send the ${hop.from.method} to ${hop.to.url} at once, or add --post${hop.status}.`,
    evidence: [...citeHop(facts, hop), facts.citeTopic("method-switched")],
  };
}

export const REDIRECT_FAILURE_RULES: Rule[] = [
  onFailure({
    cause: "redirect/loop",
    meaning: "The redirects did not end within the limit.",
    advice:
      "If the site expects its cookies back, add -b ''. Otherwise its redirect rules contradict each other.",
    explain(facts) {
      const hops = hopsOf(facts);
      const seen = new Set<string>();
      const back = hops.find(({ from, to }) => seen.add(from.url).has(to.url));
      const setsCookie = hops.some(({ index }) => facts.header("response", "set-cookie", index));
      if (!back) {
        return {
          message: "There were more redirects than the limit allows, though no URL came twice.",
          advice: "Raise --max-redirs if so many are meant.",
        };
      }
      return {
        message: `The redirects go in a circle: ${back.from.url} leads back to ${
          back.from.url === back.to.url ? "itself" : back.to.url
        }.`,
        advice: setsCookie && !facts.header("request", "cookie")
          ? "The server sets a cookie that is not sent back. Add -b '' to keep cookies."
          : "The server's redirect rules contradict each other, or those of a gateway before it.",
        evidence: citeHop(facts, back).slice(0, -1),
      };
    },
  }),
  onFailure({
    cause: "redirect",
    meaning: "curl could not follow a redirect.",
    advice:
      "The server's Location is malformed, or has a scheme that --proto-redir does not allow.",
    explain: (facts) => ({
      message: `The redirect cannot be followed. ${facts.reason}`,
      evidence: [facts.citeHeader("response", "location")],
    }),
  }),
];

export const REDIRECT_RULES: Rule[] = [
  {
    cause: "redirect/not-followed",
    meaning: "The last reply is a redirect.",
    advice: "Add -L to follow it, or ask for that URL at once.",
    check(facts) {
      const { status, request, transfer } = facts;
      const location = REDIRECTS.includes(status) && facts.header("response", "location");
      // A browser always follows, and its HAR has the next request as an entry of its own.
      const isBrowsers = transfer.remarks.length === 0 &&
        facts.header("request", "user-agent")?.startsWith("Mozilla/");
      if (!location || isBrowsers) return undefined;
      return {
        message: `The reply is a ${status} redirect, which was not followed. It leads to ${
          urlOf(location, request?.url)?.href ?? location
        }`,
        advice: sentences(
          this.advice,
          request?.method === "POST" && status <= 302 &&
            `With -L, only --post${status} keeps the POST.`,
        ),
        evidence: [facts.citeStart("response"), facts.citeHeader("response", "location")],
      };
    },
  },
  {
    cause: "redirect/credentials-dropped",
    meaning: "A redirect led to another host, port or scheme, to which curl sends no credentials.",
    advice:
      "If that host is to have them, ask it at once. --location-trusted sends them wherever a redirect leads.",
    check(facts) {
      // A 403 to a URL with a query more likely objects to a signature in it.
      const isDenied = facts.status === 401 ||
        (facts.status === 403 && !facts.request?.url.includes("?"));
      if (!isDenied || facts.header("request", "authorization") !== undefined) return undefined;
      const hop = hopsOf(facts).findLast(({ index }) =>
        facts.header("request", "authorization", index)
      );
      const [before, after] = [hop?.from, hop?.to].map((request) => urlOf(request?.url)?.origin);
      if (!hop || before === after) return undefined;
      return withReply(facts, {
        message:
          `The ${facts.status} came because a redirect led from ${before} to ${after}, and the credentials were not sent along.`,
        evidence: [
          facts.citeHeader("request", "authorization", hop.index),
          ...citeHop(facts, hop).slice(1),
          facts.citeTopic("credentials-cleared"),
        ],
      });
    },
  },
  {
    cause: "redirect/method-changed",
    meaning: "A 301 or 302 turned a POST into a GET, which the server refused.",
    advice: "Send the POST to the new URL at once, or add --post301 or --post302.",
    check(facts) {
      const change = [404, 405, ...BAD_BODY].includes(facts.status) && methodChange(facts);
      if (!change) return undefined;
      return withReply(facts, {
        ...change,
        message: `${change.message} That got ${facts.status}.`,
      });
    },
  },
  {
    cause: "redirect/body-dropped",
    meaning: "With `-X POST -L`, curl kept the method after a redirect but not the body.",
    advice: "Send the request to the new URL at once, or drop -X and add --post301 or --post302.",
    check(facts) {
      const hop = BAD_BODY.includes(facts.status) &&
        hopsOf(facts).find(({ from, to, status }) =>
          status <= 303 && to.method !== "GET" && hasBody(from) && !hasBody(to)
        );
      if (!hop) return undefined;
      return withReply(facts, {
        message:
          `After a ${hop.status} redirect the ${hop.to.method} was repeated without its body, as -X with -L does. That got ${facts.status}.`,
        advice: `Send it to ${hop.to.url} at once, or add --post${hop.status} to keep the body.`,
        evidence: [
          ...citeHop(facts, hop),
          facts.citeHeader("request", "content-length", hop.index),
        ],
      });
    },
  },
];
