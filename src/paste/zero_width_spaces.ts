import type { Line } from "../input/line.ts";
import { holdsCertainLine } from "../trace/markers.ts";
import { shapeOf } from "../trace/trace_line.ts";
import type { Pass, Repair, Repairer, Role } from "./repair.ts";

/** U+200B, U+2060 and U+FEFF in UTF-8. */
const ZERO_WIDTH = /\xe2\x80\x8b|\xe2\x81\xa0|\xef\xbb\xbf/g;

/**
 * Takes out the zero-width spaces that a wiki or a chat program has put in. One in a URL or a header
 * may be the very fault that the log shows, so they stay until one breaks a line of curl's.
 */
export const zeroWidthSpaces: Repair = {
  trigger: "other lines",
  open: (_, pass) => new ZeroWidthSpaces(pass),
};

class ZeroWidthSpaces implements Repairer {
  isIdle = true;
  readonly #pass: Pass;

  constructor(pass: Pass) {
    this.#pass = pass;
  }

  strip(line: Line): Line {
    return this.isIdle ? line : without(line);
  }

  read(line: Line, role?: Role): void {
    const bare = without(line);
    if (bare !== line && this.isIdle) {
      const isUnmarked = shapeOf(line.text).kind === "other" && shapeOf(bare.text).kind !== "other";
      this.isIdle = holdsCertainLine(line.text) || !(isUnmarked || holdsCertainLine(bare.text));
    }
    this.#pass(this.isIdle ? line : bare, role);
  }
}

function without(line: Line): Line {
  return line.text.search(ZERO_WIDTH) < 0 ? line : line.replace(ZERO_WIDTH, () => "");
}
