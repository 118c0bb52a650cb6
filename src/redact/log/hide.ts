/** Writes the masks and stand-ins over the passages of a log. */

import { Anonymizer, CERTIFICATE } from "../anonymize/anonymizer.ts";
import { OPAQUE } from "../bodies.ts";
import { findDoubts } from "../doubts.ts";
import type { Finder } from "../finder.ts";
import { isHidden, MASK } from "../placeholder.ts";
import type { Secret } from "../scan.ts";
import type { Edits } from "./edits.ts";
import type { Passage, Piece } from "./pieces.ts";

interface Outcome {
  hidden: { kind: string; line: number }[];
  /** The lines with a random-looking string that stays. */
  kept: Set<number>;
}

interface Choices {
  strict?: boolean;
  anonymize?: boolean;
  onKept?: unknown;
}

export function hideAll(
  passages: Passage[],
  finder: Finder,
  edits: Edits,
  choices: Choices,
): Outcome {
  const { strict, anonymize, onKept } = choices;
  const outcome: Outcome = { hidden: [], kept: new Set() };
  const anonymizer = anonymize ? new Anonymizer() : undefined;
  for (const passage of anonymizer ? passages.filter(isReadable) : []) {
    anonymizer!.learn(passage.content ?? passage.piece.text, passage.name);
  }
  const masks: [Piece, Secret][] = [];
  for (const passage of passages) {
    const { piece, spotted, content, name } = passage;
    // `explain` reads the server's certificates.
    if (spotted[0]?.kind === CERTIFICATE && !anonymize) continue;
    const text = content ?? piece.text;
    const secrets = finder.complete(text, spotted);
    const isSearched = isReadable(passage);
    const names = isSearched && anonymizer ? anonymizer.find(text, name) : [];
    let doubts = isSearched && (strict || onKept) ? findDoubts(text, name) : [];
    if (secrets.length + names.length + doubts.length === 0) continue;
    const covered = new Uint8Array(text.length);
    for (const { start, end } of secrets) covered.fill(1, start, end);
    const shownNames = names.filter(({ start, standIn }) =>
      covered.subarray(start, start + standIn.length).includes(0)
    );
    for (const { start, standIn } of shownNames) covered.fill(1, start, start + standIn.length);
    doubts = doubts.flatMap((doubt) => uncovered(doubt, covered));
    const all = strict ? secrets.concat(doubts) : secrets;
    if (content !== undefined && all.length + names.length > 0) {
      const kind = all[0]?.kind === OPAQUE
        ? OPAQUE
        : `compressed body with a ${
          secrets.length > 0 ? "secret" : "name or random-looking string"
        }`;
      masks.push([piece, { start: 0, end: piece.text.length, kind, value: "" }]);
      continue;
    }
    for (const { kind, start, standIn } of shownNames) {
      for (const { 0: run, index } of standIn.matchAll(/[^\r\n]+/g)) {
        piece.write(edits, start + index, run);
      }
      outcome.hidden.push({ kind, line: piece.lineAt(start) });
    }
    for (const secret of all) masks.push([piece, secret]);
    for (const { start } of strict ? [] : doubts) {
      outcome.kept.add(piece.lineAt(content ? 0 : start));
    }
  }
  // Two passages can show the same bytes, and no stand-in may be written over a mask.
  for (const [piece, secret] of masks) {
    if (!mask(piece, secret, edits)) continue;
    outcome.hidden.push({ kind: secret.kind, line: piece.lineAt(secret.start) });
  }
  return outcome;
}

/** False for a binary body or a TLS record, which is masked whole. */
function isReadable({ piece, content, spotted: [first] }: Passage): boolean {
  return first?.value !== "" || first.start > 4 || first.end < (content ?? piece.text).length;
}

/** What is still in doubt of a string, a part of which is hidden anyway. */
function uncovered(doubt: Secret, covered: Uint8Array): Secret[] {
  const part = covered.subarray(doubt.start, doubt.end);
  if (!part.includes(1)) return [doubt];
  const rest = Array.from(doubt.value, (one, at) => part[at] ? " " : one).join("");
  return findDoubts(rest).map((one) => (
    { ...one, start: doubt.start + one.start, end: doubt.start + one.end }
  ));
}

/** Returns false where it is masked already. A number stays a number, and text keeps its lines. */
function mask(piece: Piece, { start, end, value, quote }: Secret, edits: Edits): boolean {
  const text = piece.text.slice(start, end);
  if (isHidden(text.trim()) || (quote !== undefined && /^9+$/.test(text))) return false;
  const runs = value ? text.matchAll(/[^\r\n]+/g) : [{ 0: text, index: 0 }];
  for (const { 0: run, index } of runs) {
    piece.write(edits, start + index, (quote === undefined ? MASK : "9").repeat(run.length));
  }
  return text !== "";
}
