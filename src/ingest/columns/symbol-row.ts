// A header row of symbols above or below the columns' names, as yfinance, Bloomberg and Datastream write one.
import { type Row, textOf } from '../tables/table.js';
import { isPriceRole, isTimeRole, looksLikeSymbol, roleOf, withoutNumbering } from './names.js';

/** pandas and spreadsheets leave the repeats of a merged cell empty. */
export function fillRight(cells: string[]): string[] {
  let last = '';
  return cells.map((cell, at) => (at === 0 ? cell : (last = cell || last)));
}

/** Where tables side by side begin, given the places of their times: at these, or after them if the last ends the row. */
export function blockStarts(times: number[], width: number): number[] {
  const areLast = times[0] > 0 && times.at(-1) === width - 1;
  return times.map((place, block) => (block === 0 ? 0 : areLast ? times[block - 1] + 1 : place));
}

/** Each column's label. A block with its own times may have its one title over any of its columns. */
function labelsOver(names: string[], { cells }: Row): string[] {
  const labels = names.map((_, at) => textOf(cells[at]));
  const roles = names.map((name) => roleOf(withoutNumbering(name)));
  const role = roles.find(isTimeRole);
  const starts = blockStarts(
    [...names.keys()].filter((at) => role && roles[at] === role),
    names.length,
  );
  const titles = starts.map(
    (start, block) => new Set(labels.slice(start, starts[block + 1]).filter(Boolean)),
  );
  if (starts.length > 1 && titles.every(({ size }) => size === 1))
    return labels.map((_, at) => [...(titles[starts.findLastIndex((start) => start <= at)] ?? [''])][0]);
  return fillRight(labels.with(1, labels[1] || labels[0]));
}

/** Whether labels give each repeat of a name a symbol of its own. "Bid" and "Ask" are no symbols. */
function tellsApart(names: string[], labels: string[]): boolean {
  const values = [...names.keys()].filter(
    (at) =>
      (at > 0 || isPriceRole(roleOf(names[0]))) &&
      names[at] !== '' &&
      !isTimeRole(roleOf(withoutNumbering(names[at]))),
  );
  if (new Set(values.map((at) => names[at])).size === values.length) return false;
  const symbols = values.map((at) => labels[at]);
  return (
    new Set(values.map((at) => `${names[at]}\t${labels[at]}`)).size === values.length &&
    symbols.some((symbol) => looksLikeSymbol(symbol) || !isPriceRole(roleOf(symbol))) &&
    !symbols.includes('')
  );
}

/** Each column's symbol, from the first of these rows that gives them. */
export function findSymbolRow(rows: Row[], names: string[]): string[] | undefined {
  if (names.length < 2) return undefined;
  const hasPrices = names.slice(1).some((name) => isPriceRole(roleOf(name)));
  for (const row of rows) {
    const labels = labelsOver(names, row);
    const [corner, ...rest] = row.cells.map(textOf);
    const saysSo = roleOf(corner) === 'symbol' && row.cells.length === names.length && rest.some(Boolean);
    if ((saysSo && hasPrices) || tellsApart(names, labels)) return labels;
  }
  return undefined;
}
