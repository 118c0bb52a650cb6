import type { Line } from "../input/line.ts";
import type { Mark, MarkOf } from "./markers.ts";

/** What a repair knows of a line that its text does not say. */
export type Role =
  /** Not curl's line, whatever it looks like. */
  | "text"
  /** Text that stood before one of curl's lines, such as a body without a line end. */
  | "fragment"
  /** A piece of a request's body, as a debug callback shows it. */
  | "sent";

/** Hands a line to the next stage. */
export type Pass = (line: Line, role?: Role) => void;

/** Undoes one thing that happens to a log on its way. */
export interface Repair {
  /** True while it holds no line and has found nothing to undo. */
  readonly isIdle: boolean;
  read(line: Line, role?: Role): void;
  /** Hands on what it holds, as the input has ended. */
  flush?(): void;
}

/** What the repairs may ask the reader of the log, and tell it. */
export interface Log {
  readonly markOf: MarkOf;
  /** The last line that was found to be curl's. */
  last: Mark;
  /** Whether other text has come after it. */
  hasTextSinceLast: boolean;
  /** Whether any line was curl's beyond doubt. */
  readonly foundTrace: boolean;
  /** True from a message's first line until something shows that its log has ended. */
  readonly isUnderWay: boolean;
  /** True where a printed body may stand, whose text must not set off a repair. */
  readonly mayBeBody: boolean;
  /** Takes text that is no part of the log, such as a prefix. */
  setAside(line: Line): void;
  warn(line: Line, reason: string): void;
}
