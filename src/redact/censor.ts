import type { ParserHooks } from "../api/parser.ts";
import type { Exchange } from "../core/exchange.ts";
import { wordsOf } from "../core/problems.ts";
import { Redactor } from "./redactor.ts";

/** Hides the secrets in a warning, with those that only the exchange it is about gives away. */
export function censor(message: string, about?: Exchange): string {
  const redactor = new Redactor();
  if (about) redactor.learn(about);
  return redactor.censor(message);
}

/** Options whose `onWarning` is given no secret. */
export function censoring<T extends { onWarning?: (message: string) => void }>(
  options: T,
): T & ParserHooks {
  const { onWarning } = options;
  return onWarning
    ? { ...options, onProblem: (problem) => onWarning(censor(wordsOf(problem))) }
    : options;
}
