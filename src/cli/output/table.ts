// Tables and numbers for people.
import { printable } from './messages.js';

type Known = number | null | undefined;

/** A heading, and how a row fills it. A heading that starts with `<` is aligned left. */
export type Column<Row> = [heading: string, cell: (row: Row) => string];

const NARROWEST_WRAP = 30;

/** On a terminal, breaks a line between words and goes on at the column `indent`. A pipe gets whole lines. */
export function wrap(line: string, indent: number, width = process.stdout.columns): string {
  const room = width - indent;
  if (!(line.length > width && room >= NARROWEST_WRAP)) return line;
  const pieces = line.slice(indent).match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, 'g')) ?? [];
  return line.slice(0, indent) + pieces.join(`\n${' '.repeat(indent)}`);
}

/** A column that no row fills is left out. */
export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const padded = columns.flatMap(([heading, cell]) => {
    const cells = rows.map((row) => printable(cell(row)));
    if (rows.length > 0 && cells.every((text) => text === '')) return [];
    const texts = [heading.replace(/^</, ''), ...cells];
    const width = texts.reduce((widest, text) => Math.max(widest, text.length), 0);
    return [texts.map((text) => (heading.startsWith('<') ? text.padEnd(width) : text.padStart(width)))];
  });
  return padded[0]
    .map((_, line) =>
      padded
        .map((texts) => texts[line])
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function figure(value: Known, digits = 4): string {
  if (value === null || value === undefined) return '';
  const size = Math.abs(value);
  if (size !== 0 && size < 1e-4) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

/** Two decimals, and more where a quiet series needs them. */
export function percent(value: Known): string {
  if (value === null || value === undefined) return '';
  return `${value !== 0 && Math.abs(value) < 0.001 ? figure(100 * value, 2) : (100 * value).toFixed(2)}%`;
}

/** In whole percent. What is unlikely is not shown as impossible, nor what is likely as certain. */
export function share(part: Known, whole = 1): string {
  if (part === null || part === undefined || whole === 0) return '';
  const fraction = part / whole;
  if (fraction > 0 && fraction < 0.005) return '<1%';
  return fraction >= 0.995 && fraction < 1 ? '>99%' : `${(100 * fraction).toFixed(0)}%`;
}

/** A probability that was asked for: 97.5%. */
export function level(value: number): string {
  return `${Number((100 * value).toPrecision(12))}%`;
}

export function amount(value: Known): string {
  if (value === null || value === undefined) return '';
  if (Math.abs(value) < 100 && !Number.isInteger(value)) return figure(value);
  return value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function pValue(value: Known): string {
  if (value === null || value === undefined) return '';
  return value < 0.001 ? '<0.001' : value.toFixed(3);
}
