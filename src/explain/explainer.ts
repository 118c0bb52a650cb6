import type { Exchange } from "../core/exchange.ts";
import type { Log, Transfer } from "../core/transfer.ts";
import { SecretStore } from "../redact/store.ts";
import { Diagnosis, type DraftFinding } from "./diagnosis.ts";
import { Facts } from "./facts.ts";
import { failureCause } from "./failure_cause.ts";
import { causeOf } from "./rule.ts";
import { FAILURE_RULES, REPLY_RULES } from "./rules/errors.ts";
import {
  isStray,
  mayPass,
  repeats,
  RETRY_RULE,
  STRAY_RULE,
  unresolvedName,
} from "./rules/neighbours.ts";
import { NOTE_RULES } from "./rules/notes.ts";

/** So many failed transfers wait to see whether a later one excuses them. */
const MAX_WAITING = 64;

interface Judged {
  facts: Facts;
  error: DraftFinding | undefined;
  isStray: boolean;
}

/** No rule may conclude anything from the headers that such a request seems to lack. */
function withoutAssumedRequest(exchange: Exchange): Exchange {
  return exchange.request?.fromCommand ? { ...exchange, request: null } : exchange;
}

function firstError(facts: Facts): DraftFinding | undefined {
  for (const rule of facts.cause === undefined ? REPLY_RULES : FAILURE_RULES) {
    const verdict = rule.check(facts);
    if (verdict) return { rule, verdict, severity: "error" };
  }
}

/** Turns transfers into diagnoses, one for each and in their order. */
export class Explainer {
  readonly #deliver: (diagnosis: Diagnosis) => void;
  readonly #now: number;
  readonly #secrets: SecretStore;
  readonly #waiting: Judged[] = [];
  #previous: Judged | undefined;
  /** Whether the log has a transfer that is no stray argument. */
  #hasMeantUrl = false;

  constructor(
    deliver: (diagnosis: Diagnosis) => void,
    secrets: SecretStore,
    now: Date = new Date(),
  ) {
    this.#secrets = secrets;
    this.#deliver = deliver;
    this.#now = now.getTime();
  }

  add(transfer: Transfer, exchanges: Exchange[]): void {
    const facts = new Facts(
      transfer,
      exchanges.map(withoutAssumedRequest),
      this.#now,
      failureCause,
    );
    const judged = this.#previous = this.#judge(facts);
    const { error } = judged;
    this.#hasMeantUrl ||= !judged.isStray;
    const last = this.#waiting.at(-1);
    const isRepeat = !!last && !last.isStray && repeats(facts, last.facts);
    if (!isRepeat && !(last?.isStray && judged.isStray)) this.#release();
    else if (!error) this.#release(!!facts.response);
    if (error && mayPass(causeOf(error.rule, error.verdict))) {
      if (this.#waiting.push(judged) > MAX_WAITING) this.#diagnose(this.#waiting.shift()!);
    } else {
      this.#release();
      this.#diagnose(judged);
    }
  }

  /** Ends a log. Another may follow. */
  close(): void {
    this.#release();
    this.#previous = undefined;
    this.#hasMeantUrl = false;
  }

  #judge(facts: Facts): Judged {
    // Without quotes around `Authorization: Bearer TOKEN`, curl looks up both words.
    const scheme = this.#previous && unresolvedName(this.#previous.facts);
    const token = /^(?:bearer|basic)$/i.test(scheme ?? "") ? unresolvedName(facts) : undefined;
    if (token) this.#secrets.hide(`Authorization: Bearer ${token}`);
    return { facts, error: firstError(facts), isStray: token !== undefined || isStray(facts) };
  }

  #release(isMadeGood = false): void {
    if (this.#waiting.length === 0) return;
    for (const judged of this.#waiting.splice(0)) this.#diagnose(judged, isMadeGood);
  }

  #diagnose({ facts, error, isStray }: Judged, isMadeGood = false): void {
    const excuse = isMadeGood ? RETRY_RULE : isStray && this.#hasMeantUrl ? STRAY_RULE : undefined;
    const drafts = error && !excuse ? [error] : [];
    for (const rule of excuse ? [excuse] : NOTE_RULES) {
      const verdict = rule.cause !== error?.rule.cause && rule.check(facts);
      if (verdict) drafts.push({ rule, verdict, severity: "note" });
    }
    this.#deliver(new Diagnosis(facts, drafts, this.#secrets));
  }
}

/** One diagnosis for each transfer of a log. */
export function diagnoseLog(
  { transfers, exchanges }: Log,
  now?: Date,
  secrets: SecretStore = new SecretStore([], Infinity),
): Diagnosis[] {
  const diagnoses: Diagnosis[] = [];
  const explainer = new Explainer((diagnosis) => diagnoses.push(diagnosis), secrets, now);
  for (const exchange of exchanges) secrets.see(exchange);
  for (const transfer of transfers) {
    explainer.add(transfer, transfer.exchanges.map((index) => exchanges[index]));
  }
  explainer.close();
  return diagnoses;
}
