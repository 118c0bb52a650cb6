import type { Facts } from "../facts.ts";
import { onFailure, type Rule, sentences } from "../rule.ts";

/** The last handshake's peer for a command line. A name that a shell could act on is left out. */
function authority({ attempt, proxy, host }: Facts): string {
  const isProxy = proxy?.tls && !attempt?.tls;
  const name = isProxy ? proxy.host : host;
  const port = (isProxy ? proxy : attempt)?.port ?? 443;
  return `${name && /^\w[\w.-]*$/.test(name) ? name : "HOST"}:${port}`;
}

/** How to see what the log does not show of a handshake. */
export function showMore(facts: Facts, what: string): string {
  const peer = authority(facts);
  return `To see ${what}, explain the log of \`curl --trace - https://${peer}/\` from a curl with OpenSSL, or run \`openssl s_client -showcerts -connect ${peer}\`.`;
}

function portOf({ attempt, proxy }: Facts): string {
  const port = (attempt?.tls ? attempt : proxy ?? attempt)?.port;
  return port ? ` on port ${port}` : "";
}

/** What a failure that the log does not explain may be. */
function likelyCauses(facts: Facts): string | false {
  if (facts.shows("version-or-plain")) {
    return "This TLS library says so both where the port speaks plain HTTP and where no TLS version fits: try http://.";
  }
  if (facts.request || facts.tls?.certificates.length) {
    return "A server that breaks off this late most often wants a client certificate (--cert).";
  }
  return facts.shows("alert") &&
    "Servers do so where no version or cipher fits, they do not know the name, or they want a client certificate.";
}

export const TLS_RULES: Rule[] = [
  onFailure({
    cause: "tls/not-tls",
    meaning: "The port answered the handshake with something else, most often plain HTTP.",
    advice: "Use http:// for this port, or the port on which the server speaks TLS.",
    explain: (facts) => ({
      message: sentences(
        `What ${facts.tlsPeer} sent${portOf(facts)} is not TLS.`,
        facts.proxySource,
      ),
      advice: facts.proxy && !facts.attempt?.tls
        ? "Write the proxy's URL with http://, also where it is for https:// URLs."
        : undefined,
      evidence: [facts.citeLine(facts.attempt?.line)],
    }),
  }),
  onFailure({
    cause: "tls/version",
    meaning: "The two sides have no TLS version in common.",
    advice:
      "Drop any --tls-max or --tlsv1.x. If there is none, update the older side: curl's TLS library or the server.",
    explain: (facts) => ({
      message: facts.remark("unsupported")
        ? `This build of curl cannot use the TLS version asked for. ${facts.reason}`
        : `The client and ${facts.tlsPeer} have no TLS version in common.`,
      evidence: [facts.citeTopic("version-alert")],
    }),
  }),
  onFailure({
    cause: "tls/cipher",
    meaning: "The two sides have no cipher in common, or one finds the other's too weak.",
    advice: "Drop any --ciphers or --curves. If there is none, the older side needs an update.",
    explain: (facts) => ({
      message: `No acceptable ciphers were agreed with ${facts.tlsPeer}. ${facts.reason}`,
    }),
  }),
  onFailure({
    cause: "tls/client-certificate",
    meaning: "The server wants a client certificate or rejected it, or curl cannot load it.",
    advice: "Give one from an authority that the server trusts, with --cert and --key.",
    explain(facts) {
      if (facts.remark("key-file")) {
        return {
          message: `The client's own certificate or key cannot be loaded. ${facts.reason}`,
          advice: "Check the paths in --cert and --key, their format, and the pass phrase.",
        };
      }
      const { remarks } = facts.transfer;
      const request = remarks.find(({ topic }) => topic === "certificate-request");
      return {
        message: facts.shows("certificate-sent")
          ? `The client sent its certificate, and ${facts.tlsPeer} then ended the connection.`
          : `The connection was ended by ${facts.tlsPeer} for want of a client certificate that it accepts.`,
        evidence: [facts.citeLine(request?.line), facts.citeTopic("certificate-sent")],
      };
    },
  }),
  onFailure({
    cause: "tls/ca-file",
    meaning: "curl cannot load the authorities that it is to trust.",
    advice:
      "Check that the file in --cacert, CURL_CA_BUNDLE or SSL_CERT_FILE exists, can be read, and holds PEM certificates.",
    explain: (facts) => ({
      message: facts.shows("no-anchors")
        ? "The file of trusted authorities holds no certificate."
        : `The trusted authorities cannot be loaded on this machine; the server is not at fault. ${facts.reason}`,
      evidence: [facts.citeTopic("no-anchors")],
    }),
  }),
  onFailure({
    cause: "tls/closed",
    meaning: "The connection was closed in the middle of the handshake.",
    advice:
      "A firewall that filters by name does this, and so does a load balancer with nothing behind it. Try from another network, and see the server's log.",
    explain: (facts) => ({
      message: sentences(
        `The connection to ${facts.tlsPeer}${portOf(facts)} was closed during the TLS handshake.`,
        facts.proxySource,
      ),
      evidence: [facts.citeLine(facts.attempt?.line)],
    }),
  }),
  onFailure({
    cause: "tls/timeout",
    meaning: "The handshake did not end in time.",
    advice:
      "Check that this port speaks TLS. A firewall, or a VPN that loses large packets, can stall a handshake too.",
    explain: (facts) => ({
      message: `The connection to ${facts.tlsPeer}${
        portOf(facts)
      } came about, but the TLS handshake did not end in time.`,
      evidence: [facts.citeLine(facts.attempt?.line)],
    }),
  }),
  onFailure({
    cause: "tls",
    meaning: "TLS failed in another way, or the log does not say how.",
    advice: "Record the handshake with --trace and a curl that uses OpenSSL.",
    explain(facts) {
      if (facts.shows("name-alert")) {
        return {
          message: `The server has no certificate for the name ${facts.server}.`,
          advice: "Check the name in the URL. To reach another address under it, use --resolve.",
          evidence: [facts.citeTopic("name-alert")],
        };
      }
      return {
        message: facts.shows("alert")
          ? `The connection was ended by ${facts.tlsPeer} with a TLS alert. ${facts.reason}`
          : `TLS with ${facts.tlsPeer} failed. ${facts.reason}`,
        advice: sentences(likelyCauses(facts), showMore(facts, "each step of the handshake")),
        evidence: [facts.citeTopic("alert")],
      };
    },
  }),
];
