/**
 * Makes a log of curl safe to post.
 *
 * @module
 */

export { type Hidden, redact, type RedactLogOptions } from "./log/redact.ts";
