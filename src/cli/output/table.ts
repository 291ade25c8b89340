// Tables and numbers for people.
import { printable } from './messages.js';

export * from '../../engine/figures.js';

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
