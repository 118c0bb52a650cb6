import { toCurl, toHar } from "../../api/formats.ts";
import { NO_TRACE, Parser } from "../../api/parser.ts";
import { decodeText, encodeUtf8, NO_BYTES } from "../../core/bytes.ts";
import type { OpenInflater } from "../../core/decompression.ts";
import { escapeLine } from "../../core/escape.ts";
import { FAILED_WARNING, type Side } from "../../core/exchange.ts";
import { DEFAULT_LIMITS, LimitError } from "../../core/limits.ts";
import { Collector } from "../../core/parts.ts";
import type { Log } from "../../core/transfer.ts";
import { bodyFileName } from "../../format/body_name.ts";
import { redact } from "../../redact/mod.ts";
import { type Detail, detailOf } from "./detail.ts";
import { LogLines, transcoded } from "./log_lines.ts";
import { type Differences, differencesOf, findingsOf } from "./reports.ts";
import { type Row, rowsOf, type Step, stepsOf } from "./rows.ts";

/** A log as it was pasted or chosen. */
export type Input = string | Blob;

export interface Overview {
  rows: Row[];
  /** Why the log could not be read, or not to its end. */
  refusal?: string;
  warnings: string[];
}

interface Reading extends Pick<Overview, "refusal" | "warnings"> {
  log: Log;
}

const MAX_WARNINGS = 20;

const bytesOf = async (input: Input): Promise<Uint8Array> =>
  typeof input === "string" ? encodeUtf8(input) : new Uint8Array(await input.arrayBuffer());

/** Holds one log, and answers the page's questions about it. `open` comes first. */
export class Analysis {
  readonly #inflate: OpenInflater;
  #bytes = NO_BYTES;
  #log: Log = { exchanges: [], transfers: [] };
  #isPartial = false;
  #steps: Step[] = [];
  #lines: LogLines | undefined;

  constructor(inflate: OpenInflater) {
    this.#inflate = inflate;
  }

  async open(input: Input): Promise<Overview> {
    this.#bytes = await bytesOf(input);
    const { log, refusal, warnings } = this.#read(this.#bytes);
    this.#log = log;
    this.#isPartial = refusal !== undefined;
    this.#steps = stepsOf(log);
    return { rows: rowsOf(log, this.#steps), refusal, warnings };
  }

  findings(): ReturnType<typeof findingsOf> {
    return findingsOf(this.#log);
  }

  async compare(other: Input, all: boolean): Promise<Differences & Pick<Overview, "warnings">> {
    const { log, refusal, warnings } = this.#read(await bytesOf(other));
    if (refusal) throw new Error(`Log B: ${refusal}`);
    if (this.#isPartial) throw new Error("Cannot compare: log A is not read to its end");
    return { ...differencesOf(this.#log, log, all), warnings };
  }

  /** `kinds` says what was hidden. */
  redacted(): { text: string; kinds: string[] } {
    const kinds = new Set<string>();
    const bytes = redact(this.#bytes, {
      inflate: this.#inflate,
      onHidden: ({ kind }) => kinds.add(kind),
    });
    return { text: decodeText(transcoded(bytes)), kinds: [...kinds] };
  }

  detail(row: number): Detail {
    return detailOf(this.#steps[row]);
  }

  lines(first: number, count: number): { texts: string[]; total: number } {
    const lines = this.#lines ??= new LogLines(this.#bytes);
    return { texts: lines.read(first, count), total: lines.count };
  }

  har(): Blob {
    return new Blob([toHar(this.#log.exchanges)], { type: "application/json" });
  }

  curl(row: number): string {
    return toCurl([this.#steps[row].exchange!]);
  }

  body(row: number, side: Side): { name: string; content: Blob } {
    const exchange = this.#steps[row].exchange!;
    const { headers, body } = exchange[side]!;
    return {
      name: bodyFileName(this.#log.exchanges.indexOf(exchange) + 1, side, headers),
      // Never its own type, under which a browser could show it as a page.
      content: new Blob([body.bytes as BlobPart], { type: "application/octet-stream" }),
    };
  }

  /** Unlike `parseLog`, it keeps the transfers that came before a limit. */
  #read(bytes: Uint8Array): Reading {
    const log: Log = { exchanges: [], transfers: [] };
    const reading: Reading = { log, warnings: [] };
    const collector = new Collector(
      (exchange) => log.exchanges.push(exchange),
      DEFAULT_LIMITS,
      (transfer) => log.transfers.push(transfer),
    );
    const onWarning = (warning: string): void => {
      // A failure has a finding and a row.
      if (!warning.startsWith(FAILED_WARNING)) reading.warnings.push(escapeLine(warning));
    };
    const parser = new Parser(collector, { inflate: this.#inflate, onWarning });
    try {
      parser.write(bytes);
      parser.close();
      if (!parser.foundTrace) reading.refusal = NO_TRACE;
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      reading.refusal = error.message;
      const isDelivered = (index: number): boolean => index < log.exchanges.length;
      log.transfers = log.transfers.filter(({ exchanges }) => exchanges.every(isDelivered));
    }
    log.transfers.sort((a, b) => a.lines[0] - b.lines[0]);
    const more = reading.warnings.splice(MAX_WARNINGS).length;
    if (more > 0) reading.warnings.push(`${more} further warnings are not shown`);
    return reading;
  }
}
