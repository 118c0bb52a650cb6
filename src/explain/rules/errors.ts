import type { Rule } from "../rule.ts";
import { AUTH_RULES } from "./auth.ts";
import { CERTIFICATE_RULES } from "./certificate.ts";
import { CONNECTION_RULES } from "./connection.ts";
import { CONTENT_RULES } from "./content.ts";
import { COOKIE_RULES } from "./cookies.ts";
import { CORS_RULES } from "./cors.ts";
import { LOCAL_RULES, UNKNOWN_RULE } from "./local.ts";
import { OTHER_PROTOCOL_RULES } from "./other_protocols.ts";
import { PROXY_RULES, UPSTREAM_RULE } from "./proxy.ts";
import { REDIRECT_FAILURE_RULES, REDIRECT_RULES } from "./redirect.ts";
import { BODY_RULES, CONTENT_LENGTH_RULE } from "./request_body.ts";
import { HEAD_RULES, HEADER_RULE } from "./request_head.ts";
import { EXCESS_RULE, RESPONSE_FAILURE_RULES } from "./response.ts";
import { STATUS_FAILURE_RULE, STATUS_RULE } from "./status.ts";
import { REFUSED_CERTIFICATE_RULE, TLS_RULES } from "./tls.ts";
import { WEBSOCKET_RULES } from "./websocket.ts";

/** Faults that show either as a failure of curl's or in the response. */
export const ROOT_RULES: Rule[] = [
  UPSTREAM_RULE,
  ...HEAD_RULES,
  CONTENT_LENGTH_RULE,
  ...WEBSOCKET_RULES,
];

/** For a transfer at which curl failed. After the roots, each has a cause of its own. */
export const FAILURE_RULES: Rule[] = [
  ...ROOT_RULES,
  ...CONNECTION_RULES,
  ...PROXY_RULES,
  ...TLS_RULES,
  ...CERTIFICATE_RULES,
  ...REDIRECT_FAILURE_RULES,
  ...RESPONSE_FAILURE_RULES,
  ...OTHER_PROTOCOL_RULES,
  ...LOCAL_RULES,
  STATUS_FAILURE_RULE,
  UNKNOWN_RULE,
];

/** For a transfer that curl completed. The first that applies wins, so roots come before symptoms. */
export const RESPONSE_RULES: Rule[] = [
  ...ROOT_RULES,
  REFUSED_CERTIFICATE_RULE,
  ...CORS_RULES,
  ...REDIRECT_RULES,
  ...COOKIE_RULES,
  HEADER_RULE,
  ...BODY_RULES,
  ...AUTH_RULES,
  STATUS_RULE,
  EXCESS_RULE,
  ...CONTENT_RULES,
];
