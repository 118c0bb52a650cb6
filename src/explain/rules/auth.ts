import { decodeBase64, decodeText } from "../../core/bytes.ts";
import { queryFields } from "../../core/content.ts";
import type { HttpRequest } from "../../core/exchange.ts";
import { splitPair } from "../../core/headers.ts";
import { isJsonObject, parseJson } from "../../core/json.ts";
import { Names } from "../../redact/names.ts";
import { holdsHidden } from "../../redact/placeholder.ts";
import type { Facts } from "../facts.ts";
import { day, listed, type Rule, sentences, type Verdict } from "../rule.ts";
import { challengeSchemes } from "../server_words.ts";
import { hasBody } from "./request.ts";
import { withReply } from "./status.ts";

/** A variable of a shell, of cmd or of a template that nothing filled in. */
const UNEXPANDED =
  /^(?:\$[A-Z_][A-Z_\d]*|\$[a-z_]+|\$\{\w+\}|\$\(.+\)|\$env:\w+|%\w+%|\$?\{\{ ?[\w.-]+ ?\}\})$/;
const NOTHING = /^(?:|null|undefined|None|nil|""|'')$/;
const BARE_SCHEME = /^(?:Bearer|Basic|Token)$/i;
const SCHEME_ADVICE: Record<string, string | undefined> = {
  basic: "--user",
  bearer: '-H "Authorization: Bearer $TOKEN"',
  digest: "--digest and --user",
  ntlm: "--ntlm and --user",
  negotiate: "--negotiate and --user",
};
// What `Date` can hold.
const MAX_SECONDS = 8e12;
const names = new Names([]);

interface Credentials {
  /** The header's name as it was sent. */
  field: string;
  scheme: string | undefined;
  value: string;
}

/** `Authorization`, or else a header whose name says that it holds a key. */
export function credentialsOf(request: HttpRequest | undefined): Credentials | undefined {
  const fields = request?.headers ?? [];
  const [field, text] = fields.find(([name]) => /^authorization$/i.test(name)) ??
    fields.find(([name]) =>
      /key|token|auth/i.test(name) && !/^proxy-|[cx]srf/i.test(name) && names.isSecret(name)
    ) ?? [];
  if (field === undefined || text === undefined) return undefined;
  const [first, rest] = splitPair(text.trim(), " ");
  const hasScheme = rest ? /^[A-Za-z][\w-]{1,23}$/.test(first) : BARE_SCHEME.test(first);
  return { field, scheme: hasScheme ? first : undefined, value: (hasScheme ? rest : text).trim() };
}

function fromBase64(text: string): string | undefined {
  try {
    return decodeText(decodeBase64(text.replaceAll("-", "+").replaceAll("_", "/")));
  } catch {
    return undefined;
  }
}

/** When a JSON Web Token ends, in milliseconds. */
function expiryOf(token: string): number | undefined {
  const parts = token.split(".");
  const claims = parts.length === 3 && parseJson(fromBase64(parts[1]) ?? "");
  const expiry = isJsonObject(claims) && claims.exp;
  return typeof expiry === "number" && Math.abs(expiry) < MAX_SECONDS ? expiry * 1000 : undefined;
}

function offered({ response }: Facts): string[] {
  return challengeSchemes(response?.headers ?? [], "www-authenticate");
}

function howToSend(facts: Facts): string | undefined {
  const flags = offered(facts).map((scheme) => SCHEME_ADVICE[scheme.toLowerCase()]).find(Boolean);
  return flags && `Send them with ${flags}.`;
}

/** A check of the credentials that were sent, where the reply has one of these statuses. */
function ofCredentials(
  statuses: number[],
  judge: (sent: Credentials, facts: Facts) => Verdict | undefined,
): Rule["check"] {
  return (facts) => {
    const sent = statuses.includes(facts.status) ? credentialsOf(facts.request) : undefined;
    const verdict = sent && judge(sent, facts);
    if (!verdict) return undefined;
    const field = facts.citeHeader("request", sent.field.toLowerCase());
    return withReply(facts, { ...verdict, evidence: [field, ...verdict.evidence ?? []] });
  };
}

export const AUTH_RULES: Rule[] = [
  {
    cause: "auth/empty",
    meaning: "The credentials are empty, or the name of a variable such as `$TOKEN`.",
    advice:
      "Check that the variable is set in this shell, and that the command that fills it worked.",
    check: ofCredentials([400, 401, 403], ({ field, scheme, value }, { status }) => {
      const login = scheme?.toLowerCase() === "basic" ? fromBase64(value) : undefined;
      if (NOTHING.test(value) || login === ":") {
        return { message: `The ${status} came because ${field} holds no credentials.` };
      }
      const parts = login?.includes(":") ? splitPair(login, ":") : [];
      // A password may well start with `$`, so only the name of a user counts as a sign.
      if (!UNEXPANDED.test(value) && !UNEXPANDED.test(parts[0] ?? "")) return undefined;
      return {
        message:
          `The ${status} came because ${field} holds the name of a variable in place of its value.`,
        advice:
          "Put the argument in double quotes, as single ones keep $NAME as it is. cmd.exe writes %NAME%, and PowerShell $env:NAME.",
      };
    }),
  },
  {
    cause: "auth/expired",
    meaning: "The token is a JWT that had expired by the reply's `Date`, or the challenge says so.",
    advice: "Get a new token.",
    check: ofCredentials([401, 403], ({ value }, facts) => {
      const expiry = expiryOf(value);
      if (expiry !== undefined && expiry <= (facts.replyTime ?? -Infinity)) {
        const time = new Date(expiry).toISOString().slice(-13, -8);
        return {
          message: `The ${facts.status} came because the token expired on ${
            day(expiry)
          } at ${time} UTC.`,
          evidence: [facts.citeHeader("response", "date")],
        };
      }
      const challenge = facts.header("response", "www-authenticate") ?? "";
      return /error_description="[^"]{0,80}expired/i.test(challenge) && !/\bor\b/.test(challenge)
        ? { message: "The server says that the token has expired." }
        : undefined;
    }),
  },
  {
    cause: "auth/scheme",
    meaning: "The credentials are of a kind that the server's challenge does not offer.",
    advice: "Send the kind of credentials that the challenge names.",
    check: ofCredentials([401], ({ field, scheme, value }, facts) => {
      const schemes = offered(facts);
      const isOffered = schemes.some((each) => each.toLowerCase() === scheme?.toLowerCase());
      if (!/^authorization$/i.test(field) || schemes.length === 0 || isOffered) return undefined;
      if (!scheme && holdsHidden(value)) return undefined;
      return {
        message: `The credentials were sent ${
          scheme ? `as ${scheme}` : "without a scheme"
        }, but the server asks for ${listed(schemes)}.`,
        advice: howToSend(facts),
      };
    }),
  },
  {
    cause: "auth/rejected",
    meaning: "Credentials were sent, and the server answered 401.",
    advice: "Check that they are current, whole, and meant for this host and environment.",
    check: ofCredentials([401], ({ field, value }) => ({
      message: sentences(
        `The server did not accept the credentials in ${field}.`,
        /^Bearer /i.test(value) && "The word Bearer stands in it twice.",
        /^["'].*["']$/.test(value) && "They stand in quotes, as jq prints them without -r.",
      ),
    })),
  },
  {
    cause: "auth/missing",
    meaning: "The server answered 401 to a request without credentials.",
    advice:
      "Send credentials. curl leaves out a header whose value is empty, as an unset variable makes it.",
    check(facts) {
      const { request, status } = facts;
      if (status !== 401 || !request) return undefined;
      // A login in the query or in a body is no header's, and may be what was refused.
      const hasOther = queryFields(request.url).some(([name]) => names.isSecret(name)) ||
        (offered(facts).length === 0 && hasBody(request));
      if (hasOther) return undefined;
      return withReply(facts, {
        message: `The server wants credentials, and the request has ${
          facts.header("request", "cookie") ? "only cookies" : "none"
        }.`,
        advice: howToSend(facts),
        evidence: [facts.citeStart("request")],
      });
    },
  },
];
