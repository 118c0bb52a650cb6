import type { Exchange, Timings } from "../core/exchange.ts";
import type { Output } from "./output.ts";
import type { Paint, Style } from "./paint.ts";
import { nearestMoment, sinceMidnight } from "./time_of_day.ts";

const PHASES: [phase: keyof Timings, label: string, style: Style][] = [
  ["dns", "DNS", "cyan"],
  ["connect", "connect", "yellow"],
  ["tls", "TLS", "magenta"],
  ["send", "send", "bold"],
  ["wait", "wait", "green"],
  ["receive", "receive", "blue"],
];
const WIDTH = 40;
const COLUMN = 9;

interface Row {
  number: number;
  start: number;
  timings: Timings;
}

export function milliseconds(span: number): string {
  return span < 10_000 ? `${span.toFixed(1)} ms` : `${(span / 1000).toFixed(1)} s`;
}

/** The phases of all timed exchanges on one time axis. */
export class Waterfall {
  readonly #rows: Row[] = [];

  add({ time, timings }: Exchange, number: number): void {
    if (!time || !timings) return;
    const timeOfDay = sinceMidnight(time);
    const start = nearestMoment(timeOfDay, this.#rows.at(-1)?.start ?? timeOfDay);
    this.#rows.push({ number, start, timings });
  }

  draw(output: Output, paint: Paint): void {
    const rows = this.#rows;
    if (rows.length === 0) return;
    const first = rows.reduce((least, { start }) => Math.min(least, start), Infinity);
    const span = rows.reduce(
      (most, row) => Math.max(most, row.start + row.timings.total - first),
      0,
    );
    const labels = PHASES.map(([, label, style]) => paint(style, label.padStart(COLUMN)));
    output.text(`\n ms${labels.join("")}  0${milliseconds(span).padStart(WIDTH + 1)}\n`);
    for (const row of rows) {
      const figures = PHASES.map(([phase]) =>
        (row.timings[phase]?.toFixed(1) ?? "-").padStart(COLUMN)
      );
      const number = paint("dim", String(row.number).padStart(3));
      output.text(`${number}${figures.join("")}  |${bar(row, first, span || 1, paint)}|\n`);
    }
  }
}

/** Each column has the first letter of the phase at its middle. */
function bar({ start, timings }: Row, first: number, span: number, paint: Paint): string {
  const column = (moment: number): number =>
    Math.max(0, Math.min(WIDTH, Math.round((moment - first) / span * WIDTH)));
  let moment = start;
  const from = Math.min(column(start), WIDTH - 1);
  let used = from;
  let text = " ".repeat(from);
  for (const [phase, label, style] of PHASES) {
    moment += timings[phase] ?? 0;
    const width = timings[phase] ? Math.max(0, column(moment) - used) : 0;
    text += paint(style, label[0].toLowerCase().repeat(width));
    used += width;
  }
  return used === from
    ? `${text}.${" ".repeat(WIDTH - from - 1)}`
    : text + " ".repeat(WIDTH - used);
}
