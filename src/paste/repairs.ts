import type { Line } from "../input/line.ts";
import { Colours } from "./colours.ts";
import { fits } from "./markers.ts";
import { noBreakSpaces } from "./no_break_spaces.ts";
import { Prefix } from "./prefix.ts";
import { progressMeter } from "./progress_meter.ts";
import type { Log, Pass, Repair } from "./repair.ts";
import { StartLinesInProse } from "./start_lines_in_prose.ts";

/** The reader of the clean lines. */
export interface CleanReader {
  read: Pass;
  /** True while a line may be a body's, and so must be offered to `claim` before it is searched. */
  readonly claims: boolean;
  /** Returns true where it has taken the line. `given` is what to pass to `search` after all. */
  claim(line: Line, given: Line): boolean;
}

/** All repairs, in their order. */
export class Repairs {
  readonly #log: Log;
  readonly #reader: CleanReader;
  /** From the first to the last. */
  readonly #all: Repair[] = [];
  readonly #colours: Colours;
  readonly #prefix: Prefix;
  readonly #first: Pass;
  /** Where a line goes that stands as curl wrote it. */
  readonly #shortCut: Pass;
  #isIdle = true;

  /** The chain is built from its end. */
  constructor(log: Log, reader: CleanReader) {
    this.#log = log;
    this.#reader = reader;
    const add = (repair: Repair): Pass => {
      this.#all.unshift(repair);
      return repair.read.bind(repair);
    };
    let next = this.#shortCut = reader.read;
    next = add(new StartLinesInProse(log, next));
    next = add(noBreakSpaces(log, next));
    next = add(this.#prefix = new Prefix(log, next));
    next = add(progressMeter(next));
    add(this.#colours = new Colours(log, next));
    next = (line) => this.#offer(line);
    this.#first = next;
  }

  /** Whether lines now stand as curl wrote them, and none is held. */
  get isIdle(): boolean {
    return this.#isIdle;
  }

  /** Says that plain rows were read without the repairs. */
  skipRows(): void {
    this.#log.last = ROW;
    this.#prefix.forget();
  }

  read(line: Line): void {
    const log = this.#log;
    if (this.#isIdle && !this.#reader.claims && !MAY_NEED_REPAIR.test(line.text)) {
      const mark = log.markOf(line.text);
      if (fits(mark, log.last) && this.#prefix.lengthIn(line.text) === 0) {
        log.last = mark;
        this.#prefix.forget();
        return this.#shortCut(line);
      }
    }
    this.#first(line);
    this.#isIdle = this.#all.every((repair) => repair.isIdle);
  }

  /** Looks for curl's line in one that is no body's. */
  search(line: Line): void {
    this.#colours.read(line);
  }

  flush(): void {
    for (const repair of this.#all) repair.flush?.();
  }

  #offer(line: Line): void {
    if (!this.#reader.claims) return this.search(line);
    const bare = this.#colours.undo(line);
    const content = this.#prefix.undo(bare);
    if (!this.#reader.claim(content, line)) this.search(line);
    else if (content !== bare) this.#log.setAside(bare.slice(0, content.margin - bare.margin));
  }
}

const ROW = { kind: "row", text: "" } as const;
// deno-lint-ignore no-control-regex
const MAY_NEED_REPAIR = /[\x1b\xc2]|\r./;
