import { contentLength } from "../../core/headers.ts";
import { type Citation, cite, type Facts } from "../facts.ts";
import { onFailure, type Rule, sentences } from "../rule.ts";

const SERVER_LOG =
  "See the server's log for a crash or a restart, and the time limits of any gateway.";

/** The request that got no reply, or the reply that did not end. */
function citeLast(facts: Facts): (Citation | undefined)[] {
  return [facts.citeStart(facts.response ? "response" : "request"), citeLength(facts)];
}

// Hiding a secret in a body alters this field, so it is quoted from the original.
function citeLength(facts: Facts): Citation | undefined {
  const length = contentLength(facts.response?.headers ?? []);
  const line = facts.citeHeader("response", "content-length")?.line;
  return length === undefined ? undefined : cite(line, `< Content-Length: ${length}`);
}

function moment({ response }: Facts): string {
  return response ? "in the middle of the reply" : "before any reply";
}

/** What to try where plain HTTP met a port that may want TLS. */
function httpsHint({ request, response, attempt }: Facts): string | false {
  const isPlain = !response && !!request?.url.startsWith("http:") && !request.schemeGuessed;
  return isPlain && /443$/.test(`${attempt?.port}`) && "This port is usual for TLS: try https://.";
}

export const RESPONSE_FAILURE_RULES: Rule[] = [
  onFailure({
    cause: "response/empty",
    meaning: "The server closed the connection without a byte of reply.",
    advice:
      "See the server's log for a crash. A port that expects TLS does this too, as does a forwarded port with nothing behind it.",
    explain: (facts) => ({
      message: sentences(
        `The request was sent, and ${
          facts.proxy && !facts.attempt?.tls ? facts.proxyName : facts.server
        } closed the connection without a reply.`,
        facts.proxySource,
      ),
      advice: facts.shows("certificate-request")
        ? "See the server's log. It had asked for a client certificate (--cert), and may object to that."
        : httpsHint(facts) || undefined,
      evidence: [facts.citeTopic("certificate-request"), ...citeLast(facts)],
    }),
  }),
  onFailure({
    cause: "response/reset",
    meaning: "The connection, or its HTTP/2 or HTTP/3 stream, was broken off.",
    advice: SERVER_LOG,
    explain(facts) {
      const isStream = facts.shows("stream-reset");
      return {
        message: isStream
          ? `The request's stream was reset ${moment(facts)}. ${facts.reason}`
          : `The connection to ${facts.server} was broken off ${moment(facts)}.`,
        advice: sentences(
          httpsHint(facts),
          this.advice,
          isStream && "--http1.1 shows whether only the newer protocol is at fault.",
        ),
        evidence: citeLast(facts),
      };
    },
  }),
  onFailure({
    cause: "response/timeout",
    meaning: "Time ran out while waiting for the reply or its end.",
    advice:
      "The connection is fine and the server is slow or stuck. See its log, or raise --max-time.",
    explain: (facts) => ({
      message: facts.shows("too-slow")
        ? "The transfer fell below the speed that --speed-limit demands."
        : facts.response
        ? `The reply of ${facts.server} began, but did not end in time.`
        : `${
          facts.request ? "The request was sent, but no" : "No"
        } reply came from ${facts.server} in time.`,
      evidence: citeLast(facts),
    }),
  }),
  onFailure({
    cause: "response/cut-short",
    meaning: "The connection closed before the body was whole.",
    advice: `${SERVER_LOG} A download can go on with -C -.`,
    explain(facts) {
      const { request, response } = facts;
      if (request?.method === "HEAD") {
        return {
          message: "curl waited for a body, which no reply to HEAD has.",
          advice: "Use -I in place of -X HEAD.",
          evidence: [facts.citeStart("request"), citeLength(facts)],
        };
      }
      const length = contentLength(response?.headers ?? []);
      return {
        message: `The connection closed before the end of the body${
          length === undefined ? "" : `, of which ${length} bytes were announced`
        }.`,
        evidence: [...citeLast(facts), facts.citeHeader("response", "transfer-encoding")],
      };
    },
  }),
  onFailure({
    cause: "response/not-http",
    meaning: "What came back is not HTTP.",
    advice:
      "Check the port and the scheme: another kind of service listens here, or one that wants TLS.",
    explain: (facts) => ({
      message: `What ${facts.server} sent${
        facts.attempt?.port ? ` on port ${facts.attempt.port}` : ""
      } is not an HTTP reply.`,
      advice: httpsHint(facts) || undefined,
      evidence: [facts.citeStart("request")],
    }),
  }),
  onFailure({
    cause: "response/coding",
    meaning: "The body cannot be decompressed as its `Content-Encoding` says.",
    advice:
      "The server or a gateway labels the body wrongly, or this curl lacks the coding. Without --compressed, curl does not ask for it.",
    explain: (facts) => ({
      message: `The body cannot be decoded as ${
        facts.header("response", "content-encoding") ?? "the reply says"
      }. ${facts.reason}`,
      evidence: [facts.citeHeader("response", "content-encoding")],
    }),
  }),
  onFailure({
    cause: "response/range",
    meaning: "curl was to resume a download, and the server sent the whole.",
    advice: "Download it from the start, without -C.",
    explain: (facts) => ({
      message: "The server does not send parts of this file, so the download cannot be resumed.",
      evidence: [facts.citeHeader("request", "range"), facts.citeStart("response")],
    }),
  }),
  onFailure({
    cause: "response/too-large",
    meaning: "The reply is larger than `--max-filesize`, or its headers than curl allows.",
    advice: "Raise --max-filesize if a reply of this size is expected.",
    explain: (facts) => ({
      message: `The reply is larger than curl would take. ${facts.reason}`,
      evidence: citeLast(facts),
    }),
  }),
  onFailure({
    cause: "response",
    meaning:
      "The transfer failed in another way after the connection stood, as for a malformed reply.",
    advice:
      "Run the command with `-S --trace-time --trace -`, which shows each byte and curl's reason.",
    explain: (facts) => ({
      message: `The transfer ended ${moment(facts)}. ${facts.reason}`,
      evidence: citeLast(facts),
    }),
  }),
  onFailure({
    cause: "local/output",
    meaning: "curl could not write what it received.",
    advice:
      "Check the path in -o, the free space, and whether the next command in the pipe ended early.",
    explain: () => ({ message: "The reply could not be written out; the server is not at fault." }),
  }),
  onFailure({
    cause: "local/input",
    meaning: "curl could not read what it was to send, or not read it again.",
    advice:
      "Check the file's path. After a redirect or a login, curl can send a file again, but not a pipe.",
    explain: (facts) => ({ message: `The request's body could not be read. ${facts.reason}` }),
  }),
];

export const EXCESS_RULE: Rule = {
  cause: "response/excess",
  meaning: "The body is longer than its `Content-Length`, and curl dropped the rest.",
  advice:
    "The server must count bytes, not characters. Until then, --ignore-content-length reads to the end.",
  check(facts) {
    const { request, response, transfer } = facts;
    const excess = facts.remark("excess");
    const length = excess && contentLength(response?.headers ?? []);
    // A reply to HEAD has no body to lose, and an earlier one was only a redirect.
    if (!length || request?.method === "HEAD") return undefined;
    if (excess.line < (transfer.places.at(-1)?.response?.start ?? 0)) return undefined;
    return {
      message:
        `The server sent more than the ${length} bytes that it announced, so the body is cut off.`,
      evidence: [citeLength(facts), facts.citeTopic("excess")],
    };
  },
};
