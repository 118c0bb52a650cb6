import type { Rule } from "../rule.ts";
import { AUTH_RULES } from "./auth.ts";
import { CERTIFICATE_RULES } from "./certificate.ts";
import { CONNECTION_RULES } from "./connection.ts";
import { PROXY_RULES } from "./proxy.ts";
import { REDIRECT_FAILURE_RULES, REDIRECT_RULES } from "./redirect.ts";
import { REQUEST_RULES } from "./request.ts";
import { EXCESS_RULE, RESPONSE_FAILURE_RULES } from "./response.ts";
import { STATUS_FAILURE_RULE, STATUS_RULE } from "./status.ts";
import { TLS_RULES } from "./tls.ts";

/** For a transfer at which curl gave up. Each has a cause of its own. */
export const FAILURE_RULES: Rule[] = [
  ...CONNECTION_RULES,
  ...PROXY_RULES,
  ...TLS_RULES,
  ...CERTIFICATE_RULES,
  ...REDIRECT_FAILURE_RULES,
  ...RESPONSE_FAILURE_RULES,
  STATUS_FAILURE_RULE,
];

/** For a transfer that curl saw through. The first that applies wins, so roots come before symptoms. */
export const REPLY_RULES: Rule[] = [
  ...REDIRECT_RULES,
  ...REQUEST_RULES,
  ...AUTH_RULES,
  STATUS_RULE,
  EXCESS_RULE,
];
