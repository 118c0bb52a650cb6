import type { Log } from "../core/transfer.ts";
import { fitsRedacted } from "../redact/placeholder.ts";
import { Redactor } from "../redact/redactor.ts";
import { mayBeDotted, type PlacedChange } from "./change.ts";
import { compareMessages } from "./message.ts";
import { choose, pairSteps } from "./pairing.ts";
import { hideSecrets } from "./secrets.ts";
import { bySignificance, changesEveryRun } from "./significance.ts";
import { labelOf, type Step, stepsOf } from "./steps.ts";
import type { Comparison, DiffOptions, DiffResult, Subject } from "./types.ts";
import { compareWays } from "./way.ts";

/** A value that one log hides or garbles is not known to differ. */
function withDoubt(change: PlacedChange): PlacedChange {
  const { a, b } = change;
  if (a === null || b === null || change.isSummary) return change;
  // Unlike a header, a body says itself whether it has lost bytes.
  const mayStandFor = (shown: string, other: string): boolean =>
    fitsRedacted(shown, other) || (change.part !== "body" && mayBeDotted(shown, other));
  const whose = mayStandFor(a, b) ? "A" : mayStandFor(b, a) ? "B" : undefined;
  return whose ? { ...change, unknown: `not shown exactly in ${whose}` } : change;
}

function compareSteps(a: Step, b: Step): PlacedChange[] {
  const wereSent = [a, b].every((step) =>
    step.exchange?.response || (step.failure?.stage ?? "http") === "http"
  );
  const messages = a.exchange && b.exchange
    ? compareMessages(a.exchange, b.exchange, wereSent)
    : [];
  return messages.map(withDoubt).concat(compareWays(a, b));
}

/** As `diff`, for logs that are parsed already. */
export function diffLogs(a: Log, b: Log, options: DiffOptions = {}): DiffResult {
  const logs = [a, b].map(stepsOf);
  const empty = logs.findIndex((steps) => steps.length === 0);
  if (empty >= 0) {
    throw new RangeError(`Cannot compare: ${"AB"[empty]} holds no exchange and no failed transfer`);
  }
  const [stepsA, stepsB] = options.select ? choose(logs, options.select) : logs;
  const redactor = new Redactor(options.redactNames);
  const subject = (step: Step | undefined): Subject | null =>
    step ? { label: redactor.censor(labelOf(step)), line: step.line } : null;
  const comparisons: Comparison[] = [];
  let [pairs, ignored] = [0, 0];
  for (const [stepA, stepB] of pairSteps(stepsA, stepsB)) {
    const found = stepA && stepB ? compareSteps(stepA, stepB) : [];
    const changes = options.all ? found : found.filter((change) => !changesEveryRun(change));
    ignored += found.length - changes.length;
    if (stepA && stepB) pairs++;
    if (stepA && stepB && changes.length === 0) continue;
    // A secret can be named in one exchange, and stand bare in another.
    if (comparisons.length === 0) {
      for (const { exchanges } of [a, b]) {
        for (const exchange of exchanges) redactor.learn(exchange);
      }
    }
    const differences = hideSecrets(changes, [stepA?.exchange, stepB?.exchange], redactor);
    comparisons.push({
      a: subject(stepA),
      b: subject(stepB),
      differences: bySignificance(differences),
    });
  }
  const same = comparisons.every(({ a, b, differences }) =>
    a && b && differences.every(({ unknown }) => unknown !== undefined)
  );
  return { same, pairs, ignored, comparisons };
}
