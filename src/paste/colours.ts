import type { Line } from "../input/line.ts";
import { holdsCertainLine, isCertain } from "./markers.ts";
import type { Log, Pass, Repair, Role } from "./repair.ts";

// deno-lint-ignore no-control-regex
const COLOUR = /\x1b(?:\[[\d;?]{0,40}[A-Za-z]|\][^\x07\x1b]{0,2000}(?:\x07|\x1b\\)|\(B)/g;

export function withoutColours(line: Line): Line {
  return line.text.includes("\x1b") ? line.replace(COLOUR, () => "") : line;
}

/** Takes off a terminal's colour codes. */
export class Colours implements Repair {
  /** False while curl's own lines have colours. */
  isIdle = true;
  readonly #log: Log;
  readonly #pass: Pass;

  constructor(log: Log, pass: Pass) {
    this.#log = log;
    this.#pass = pass;
  }

  /** The line without colours where the log has them. Otherwise they are a body's own. */
  undo(line: Line): Line {
    return this.isIdle ? line : withoutColours(line);
  }

  read(line: Line, role?: Role): void {
    const { markOf, last } = this.#log;
    const bare = withoutColours(line);
    if (bare === line) {
      this.isIdle ||= isCertain(markOf(line.text));
      return this.#pass(line, role);
    }
    this.isIdle &&= !holdsCertainLine(bare.text, markOf);
    // In saved output, the line after a request's head is the first of its body.
    const mayBeSaved = last.kind === "marked" && last.side === "request" && last.text === "" &&
      line.text.lastIndexOf("> ", line.text.indexOf("\x1b")) >= 0;
    this.#pass(this.isIdle && mayBeSaved ? line : bare, role);
  }
}
