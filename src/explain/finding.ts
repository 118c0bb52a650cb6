/** A transfer that went wrong has one `error`, its root cause. All else is a `note`. */
export type Severity = "error" | "note";

/** Something that a log shows about a transfer. It holds no secret and no control character. */
export interface Finding {
  /** A stable name in the tree of causes, such as `tls/certificate/expired`. */
  cause: string;
  /** Whether it is why the transfer went wrong. */
  severity: Severity;
  /** What happened. */
  message: string;
  /** The next step. */
  advice: string;
  /** The lines of the input that show it, from 1 and in order. */
  lines: number[];
}
