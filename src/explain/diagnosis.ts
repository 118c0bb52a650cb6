import { NO_BYTES } from "../core/bytes.ts";
import type { Message } from "../core/content.ts";
import { escapeLine } from "../core/escape.ts";
import type { Exchange } from "../core/exchange.ts";
import type { Transfer } from "../core/transfer.ts";
import { Redactor } from "../redact/redactor.ts";
import { type Citation, type Facts, MAX_BODY } from "./facts.ts";
import type { Finding, Severity } from "./finding.ts";
import { type Step, stepsOf } from "./progress.ts";
import type { Rule, Verdict } from "./rule.ts";

/** A line that shows a finding. A dump's text is decoded, and a certificate is summed up. */
export interface Evidence {
  line: number;
  text: string;
}

/** Texts that were made safe before. What was shown once gives nothing away the second time. */
export type SafeTexts = Map<string, string>;

const MAX_MESSAGE = 600;
const MAX_QUOTE = 200;
const MAX_SAFE_TEXTS = 1000;

function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}...` : text;
}

/** A body that is too long to search for secrets is not quoted either. */
function bounded<T extends Message>(message: T | null): T | null {
  if (!message || message.body.size <= MAX_BODY) return message;
  return { ...message, body: { size: 0, bytes: NO_BYTES, fidelity: "missing" } };
}

/** The findings of one transfer. All its text is free of secrets and control characters. */
export class Diagnosis {
  /** The error, if there is one, and then the notes. */
  readonly findings: Finding[] = [];
  readonly #facts: Facts;
  readonly #safeTexts: SafeTexts;
  readonly #citations: Citation[][] = [];
  readonly #secrets: string[];
  #hidden: { redactor: Redactor; exchanges: Exchange[] } | undefined;

  /** `secrets` are those that only the transfers around it give away. */
  constructor(facts: Facts, safeTexts: SafeTexts, secrets: string[]) {
    this.#facts = facts;
    this.#safeTexts = safeTexts;
    this.#secrets = secrets;
  }

  get transfer(): Transfer {
    return this.#facts.transfer;
  }

  /** The method and URL, or as much of them as the log shows. */
  get title(): string | undefined {
    const { transfer, exchanges } = this.#facts;
    const method = exchanges.find(({ request }) => request?.url === transfer.url)?.request?.method;
    return transfer.url && this.#safe(`${method ?? ""} ${transfer.url}`.trim(), MAX_QUOTE);
  }

  /** How far the transfer got. */
  get progress(): Step[] {
    return stepsOf(this.#facts, this.findings[0]?.severity === "error");
  }

  /** The lines of one of its findings. In a dump, one line may head several pieces of evidence. */
  evidenceOf(finding: Finding): Evidence[] {
    const all = this.#citations[this.findings.indexOf(finding)].map(({ line, quote }) => (
      { line, text: this.#safe(quote(this.#hide().exchanges), MAX_QUOTE) }
    ));
    return [...new Map(all.map((each) => [`${each.line} ${each.text}`, each])).values()];
  }

  add(rule: Rule, verdict: Verdict, severity: Severity): void {
    const citations = [
      ...verdict.evidence ?? [],
      severity === "error" ? this.#facts.citeFailure() : undefined,
    ].filter((citation) => citation !== undefined).sort((a, b) => a.line - b.line);
    const lines = [...new Set(citations.map(({ line }) => line))];
    this.#citations.push(citations);
    this.findings.push({
      cause: causeOf(rule, verdict),
      severity,
      message: this.#safe(verdict.message, MAX_MESSAGE),
      advice: verdict.advice === undefined ? rule.advice : this.#safe(verdict.advice, MAX_MESSAGE),
      lines: lines.length > 0 ? lines : [this.transfer.lines[0]],
    });
  }

  // A secret is hidden before the text is cut, as half of it would no longer be found.
  #safe(text: string, length: number): string {
    let safe = this.#safeTexts.get(text);
    if (safe === undefined) {
      safe = escapeLine(clip(this.#hide().redactor.censor(text), MAX_MESSAGE));
      if (this.#safeTexts.size === MAX_SAFE_TEXTS) this.#safeTexts.clear();
      if (text.length <= MAX_MESSAGE) this.#safeTexts.set(text, safe);
    }
    return clip(safe, length + "...".length);
  }

  #hide(): { redactor: Redactor; exchanges: Exchange[] } {
    if (this.#hidden) return this.#hidden;
    const redactor = new Redactor();
    for (const secret of this.#secrets) redactor.censor(`Authorization: Bearer ${secret}`);
    const exchanges = this.#facts.exchanges.map((exchange) =>
      redactor.redact({
        ...exchange,
        request: bounded(exchange.request),
        response: bounded(exchange.response),
      })
    );
    return this.#hidden = { redactor, exchanges };
  }
}

export function causeOf({ cause }: Rule, { leaf }: Verdict): string {
  return leaf === undefined ? cause : cause.replace("*", leaf);
}
