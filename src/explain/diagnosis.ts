import type { Transfer } from "../core/transfer.ts";
import { type Censor, clip, type Source } from "./censor.ts";
import type { Citation, Facts } from "./facts.ts";
import type { Finding, Severity } from "./finding.ts";
import { type Step, stepsOf } from "./progress.ts";
import { causeOf, type Rule, sentences, type Verdict } from "./rule.ts";

/** A line that shows a finding. A dump's text is decoded, and a certificate is summed up. */
export interface Evidence {
  line: number;
  text: string;
}

/** A finding whose secrets are not hidden yet. That takes time, which a repeat is spared. */
export interface Draft {
  rule: Rule;
  verdict: Verdict;
  severity: Severity;
}

const MAX_QUOTE = 200;

/** The findings of one transfer. All text that it makes is free of secrets and control characters. */
export class Diagnosis {
  /** One for each of `findings`. */
  readonly drafts: Draft[];
  readonly #facts: Facts;
  readonly #censor: Censor;
  readonly #source: Source;
  #findings: Finding[] | undefined;

  constructor(facts: Facts, drafts: Draft[], censor: Censor, token: string | undefined) {
    this.drafts = drafts;
    this.#facts = facts;
    this.#censor = censor;
    this.#source = { exchanges: facts.exchanges, token };
  }

  get transfer(): Transfer {
    return this.#facts.transfer;
  }

  get hasError(): boolean {
    return this.drafts[0]?.severity === "error";
  }

  /** The error, if there is one, and then the notes. */
  get findings(): Finding[] {
    return this.#findings ??= this.drafts.map((draft) => {
      const { rule, verdict, severity } = draft;
      const { message, quote, advice } = verdict;
      return {
        cause: causeOf(rule, verdict),
        severity,
        message: this.#safe(sentences(message, quote && `The reply says: ${quote}`)),
        advice: advice === undefined ? rule.advice : this.#safe(advice),
        lines: this.linesOf(draft),
      };
    });
  }

  /** The method and URL, or as much of them as the log shows. */
  get title(): string | undefined {
    const { transfer: { url }, exchanges } = this.#facts;
    const method = exchanges.find(({ request }) => request?.url === url)?.request?.method;
    return url && clip(sentences(method, this.#safe(url)), MAX_QUOTE);
  }

  /** How far the transfer got. */
  get progress(): Step[] {
    return stepsOf(this.#facts, this.hasError);
  }

  linesOf(draft: Draft): number[] {
    const lines = [...new Set(this.#citationsOf(draft).map(({ line }) => line))];
    return lines.length > 0 ? lines : [this.transfer.lines[0]];
  }

  /** The lines of one of its findings. In a dump, one line may head several pieces of evidence. */
  evidenceOf(finding: Finding): Evidence[] {
    const hidden = this.#censor.exchanges(this.#source);
    const all = this.#citationsOf(this.drafts[this.findings.indexOf(finding)])
      .map(({ line, quote }) => ({ line, text: clip(this.#safe(quote(hidden)), MAX_QUOTE) }));
    return [...new Map(all.map((each) => [`${each.line} ${each.text}`, each])).values()];
  }

  #citationsOf({ verdict: { evidence = [] }, severity }: Draft): Citation[] {
    return [...evidence, severity === "error" ? this.#facts.citeFailure() : undefined]
      .filter((citation) => citation !== undefined).sort((a, b) => a.line - b.line);
  }

  #safe(text: string): string {
    return this.#censor.text(text, this.#source);
  }
}
