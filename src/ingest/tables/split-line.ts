import { MAX_COLUMNS, tooManyColumns } from '../limits.js';

/** Spreadsheets keep a value as text by writing 'value or ="value". */
function bare(cell: string): string {
  const text = cell.trim();
  if (text[0] === "'") return text.slice(1, text.endsWith("'") ? -1 : undefined);
  return text.startsWith('="') && text.endsWith('"') ? text.slice(2, -1) : text;
}

/** A quote counts only at the start of a cell. Undefined when one is left open. */
function splitQuoted(line: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  for (let at = 0; at <= line.length && cells.length <= MAX_COLUMNS;) {
    while (line[at] === ' ' || line[at] === '\ufeff') at++;
    let quoted: string | undefined;
    if (line[at] === '"') {
      let close = line.indexOf('"', at + 1);
      while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
      if (close < 0) return undefined;
      quoted = line.slice(at + 1, close).replaceAll('""', '"');
      at = close + 1;
    }
    const found = line.indexOf(delimiter, at);
    const end = found < 0 ? line.length : found;
    cells.push(bare((quoted ?? '') + line.slice(at, end)));
    at = end + 1;
  }
  return cells;
}

const ENDS_IN_CLOCK = /\d:\d\d(?:[.,]\d+)?(?: ?[ap]m)?$/i;
const FOLLOWS_CLOCK = /^([ap]m|z|(utc|gmt)?[+-]\d\d:?\d\d|utc|gmt|[ecmp][sd]t|[ce]es?t)$/i;

/** Spaces part the cells, and also a date from its time of day. */
function rejoinTimes(words: string[]): string[] {
  const cells: string[] = [];
  for (const word of words) {
    const before = cells.at(-1) ?? '';
    const belongs = /^\d\d?:\d\d/.test(word)
      ? /^(\d+[-/.]\w+[-/.]\d+|\d{8})$/.test(before)
      : FOLLOWS_CLOCK.test(word) && ENDS_IN_CLOCK.test(before);
    if (belongs) cells[cells.length - 1] += ` ${word}`;
    else cells.push(word);
  }
  return cells;
}

/** The trimmed cells of a line, as in RFC 4180; undefined when a quoted cell runs past its end. */
export function splitLine(line: string, delimiter: string, quotes = true): string[] | undefined {
  const spaced = delimiter === ' ';
  const text = spaced ? line.trim().replace(/[ \t]+/g, ' ') : line;
  const cells =
    quotes && text.includes('"')
      ? splitQuoted(text, delimiter)
      : text.split(delimiter, MAX_COLUMNS + 1).map(bare);
  if (cells === undefined) return undefined;
  if (cells.length > MAX_COLUMNS) throw tooManyColumns();
  return spaced ? rejoinTimes(cells) : cells;
}
