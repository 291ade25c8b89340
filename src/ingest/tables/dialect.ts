import { isNumeric } from '../cells/numbers.js';
import { timeShapeOf } from '../cells/times.js';
import { splitLine } from './split-line.js';
import type { HeaderTest } from './table.js';

export interface Dialect {
  delimiter: string;
  /** Each line is quoted whole, as when a spreadsheet has saved a file that it opened into one column. */
  wrapped: boolean;
}

/** The earlier wins a tie: commas and spaces also occur within values. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const LINES_TRIED = 24;
const CELLS_TRIED = 40;

export function unwrap(line: string): string {
  return /^"(?:[^"]|"")*"$/.test(line) ? line.slice(1, -1).replaceAll('""', '"') : line;
}

/** From a half up to 1, by the share of cells that are values, if the cells hold a time and a number; else 0. */
function sense(line: string, delimiter: string): number {
  if (!line.includes(delimiter)) return 0;
  const cells = splitLine(line, delimiter)?.slice(0, CELLS_TRIED) ?? [];
  const values = cells.filter((cell) => isNumeric(cell) || timeShapeOf(cell) !== undefined);
  if (values.length < 2 || !values.some((cell) => timeShapeOf(cell) !== undefined)) return 0;
  return 0.5 + values.length / cells.length / 2;
}

/** The delimiter under which the lines make most sense. `head` may end within a line unless it is `whole`. */
export function detectDialect(head: string, whole: boolean, isHeader?: HeaderTest): Dialect {
  const all = head.split(/[\r\n]+/).filter((line) => line.trim() !== '');
  if (!whole && all.length > 1) all.pop();
  const stride = Math.ceil(all.length / LINES_TRIED);
  const tried = all.filter((_, index) => (all.length - 1 - index) % stride === 0);
  const wrapped = tried.every((line) => unwrap(line) !== line);
  const lines = wrapped ? tried.map(unwrap) : tried;
  const titles = all.slice(0, LINES_TRIED).map((line) => (wrapped ? unwrap(line) : line));
  const headed =
    isHeader && DELIMITERS.find((own) => titles.some((line) => isHeader(splitLine(line, own) ?? [])));
  if (headed) return { delimiter: headed, wrapped };
  const scores = DELIMITERS.map((delimiter) =>
    lines.reduce((total, line) => total + sense(line, delimiter), 0),
  );
  const best = Math.max(...scores);
  if (best > 0) return { delimiter: DELIMITERS[scores.indexOf(best)], wrapped };
  // No one cell is a time: it is in parts, or bad. The delimiter of most lines, else of the first, finds the right cells.
  const isIn = (delimiter: string) => (line: string) => line.trim().includes(delimiter);
  const delimiter =
    DELIMITERS.find((own) => lines.filter(isIn(own)).length * 2 > lines.length) ??
    DELIMITERS.find((own) => all.slice(0, 1).some(isIn(own)));
  return { delimiter: delimiter ?? ';', wrapped };
}
