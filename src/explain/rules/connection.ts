import { type Citation, type Facts, placeOf } from "../facts.ts";
import { onFailure, type Rule, sentences } from "../rule.ts";

const CHECK_PROXY = "Check the proxy's name and port in --proxy, the environment and .curlrc.";
const MAX_CITED = 4;

/** Whom curl tried to reach. Behind a proxy that is the proxy. */
function target(facts: Facts): string {
  const { proxy, attempt } = facts;
  if (proxy) return facts.proxyName;
  // A Unix socket has the port 0.
  if (attempt?.port === 0) return `the socket ${attempt.address}`;
  return (attempt && placeOf(attempt)) ?? facts.server;
}

/** Why each address failed, or else that it was tried. */
function citeAddresses(facts: Facts): (Citation | undefined)[] {
  const failed = facts.transfer.remarks.filter(({ cause }) => cause?.startsWith("connect/"));
  const lines = failed.length > 0 ? failed.slice(0, MAX_CITED) : [facts.attempt];
  return [facts.citeTopic("proxy-variable"), ...lines.map((each) => facts.citeLine(each?.line))];
}

function isLoopback({ attempt, proxy }: Facts): boolean {
  return /^(?:localhost|::1|127\.[\d.]+)$/.test((proxy ?? attempt)?.host ?? "");
}

export const CONNECTION_RULES: Rule[] = [
  onFailure({
    cause: "url",
    meaning: "curl refused the URL before it tried anything.",
    advice: "Put the URL in quotes, spell its scheme right, and percent-encode spaces in it.",
    explain: (facts) => ({ message: `curl cannot use the URL. ${facts.reason}` }),
  }),
  onFailure({
    cause: "dns/host",
    meaning: "The server's name has no address.",
    advice:
      "Check the spelling. If it is right, the name may exist only in another network, such as a VPN, or this machine's DNS is down.",
    explain({ host }) {
      return {
        message: `${host ? `The name ${host}` : "The server's name"} could not be resolved.`,
        advice: sentences(
          this.advice,
          host?.includes(".") === false &&
            "If it was not meant as a host, quote the argument that it belongs to.",
        ),
      };
    },
  }),
  onFailure({
    cause: "dns/proxy",
    meaning: "The proxy's name has no address, or its URL is malformed.",
    advice: CHECK_PROXY,
    explain(facts) {
      const name = facts.transfer.failure?.host ?? facts.proxy?.host;
      const fault = facts.remark("proxy-syntax")
        ? "The proxy's URL is malformed"
        : `The name of the proxy${name ? `, ${name},` : ""} could not be resolved`;
      return {
        message: sentences(`${fault}, so the server was never asked.`, facts.proxySource),
        advice: facts.remark("proxy-syntax") &&
          "Check its scheme and port, and percent-encode the user's name and password in it.",
        evidence: [facts.citeTopic("proxy-variable")],
      };
    },
  }),
  onFailure({
    cause: "dns",
    meaning: "A name lookup failed in another way, or took too long.",
    advice: "Check that this machine reaches its DNS server. --resolve gives curl the address.",
    explain: (facts) => ({
      message: facts.remark("dns-timeout") || facts.transfer.failure?.cause === "timeout"
        ? "The name lookup got no answer in time."
        : `The transfer ended before it had an address. ${facts.reason}`,
    }),
  }),
  onFailure({
    cause: "connect/refused",
    meaning: "Nothing listens on the port, of the server or of the proxy.",
    advice: "Check the port, and that the service runs and listens on this address.",
    explain(facts) {
      return {
        message: sentences(
          `The connection to ${
            target(facts)
          } was refused: nothing listens there, or a firewall rejects it.`,
          facts.proxySource,
        ),
        advice: facts.proxy ? CHECK_PROXY : sentences(
          this.advice,
          isLoopback(facts) && "Inside a container, this address is the container itself.",
        ),
        evidence: citeAddresses(facts),
      };
    },
  }),
  onFailure({
    cause: "connect/timeout",
    meaning: "Nothing answered the attempt to connect.",
    advice:
      "Check the address and port, and any firewall or security group that drops packets on the way.",
    explain: (facts) => ({
      message: sentences(
        `The attempt to connect to ${target(facts)} got no answer in time.`,
        facts.proxySource,
      ),
      evidence: citeAddresses(facts),
    }),
  }),
  onFailure({
    cause: "connect/unreachable",
    meaning: "There is no route to the address.",
    advice: "Check this machine's network, VPN and routes, and that the host is up.",
    explain(facts) {
      const { attempts } = facts.transfer;
      const isIpv6 = attempts.length > 0 &&
        attempts.every((each) => (each.proxy ?? each).address?.includes(":"));
      return {
        message: sentences(`The network has no way to ${target(facts)}.`, facts.proxySource),
        advice: sentences(this.advice, isIpv6 && "Only IPv6 was tried; -4 tries IPv4."),
        evidence: citeAddresses(facts),
      };
    },
  }),
  onFailure({
    cause: "connect",
    meaning: "No connection came about, for another reason or one that the log does not give.",
    advice: "Run the command again with -v, which logs why each address failed.",
    explain(facts) {
      const error = facts.attempt?.error;
      return {
        message: sentences(
          `No connection to ${target(facts)} came about.`,
          facts.proxySource,
          error ? `The system says: ${error}` : facts.reason,
        ),
        advice: facts.remark("local-socket")
          ? "This machine stopped it. Check --interface, the local firewall and any sandbox."
          : facts.attempt && "Check the address, and that the service runs and may be reached.",
        evidence: [...citeAddresses(facts), facts.citeTopic("local-socket")],
      };
    },
  }),
];
