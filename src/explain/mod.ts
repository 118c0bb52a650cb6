/**
 * Says why a request failed, where the log shows it, and what to do.
 *
 * @module
 */
export { explain, type ExplainOptions } from "./explain.ts";
export type { Finding, Severity } from "./finding.ts";
