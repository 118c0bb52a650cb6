import type { FailureCause } from "../../core/causes.ts";

/** What curl's exit status says where its words are not known. */
export const EXIT_CAUSES: Record<number, FailureCause | undefined> = {
  3: "url",
  5: "dns/proxy",
  6: "dns/host",
  7: "connect",
  8: "response/not-http",
  18: "response/cut-short",
  22: "status",
  28: "timeout",
  35: "tls",
  47: "redirect/loop",
  51: "tls/certificate",
  52: "response/empty",
  58: "tls/client-certificate",
  60: "tls/certificate",
  61: "response/coding",
  77: "tls/ca-file",
  97: "proxy",
};
