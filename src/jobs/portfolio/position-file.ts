import type { Portfolio } from '../../engine/portfolio/portfolio.js';
import type { Warning } from '../../engine/problem.js';
import { advise, setOption } from '../../engine/remedy.js';
import { count, listNames } from '../../engine/wording.js';
import {
  type PositionFile,
  type PositionHints,
  readPositions,
} from '../../ingest/positions/read-positions.js';
import { loadSeries } from '../../store/series/history.js';
import type { Store } from '../../store/store.js';
import type { TaskContext } from '../tasks/index.js';
import { sourceOf, type Upload } from '../upload.js';
import { findSeries, settlePortfolio } from './settle.js';

/** Prices move between an export and its upload. A split, pence or a missing multiplier changes a value by more. */
const MOST_VALUE_RATIO = 1.5;

/** A row with both sizes is taken by its quantity. Its own value, in its currency or in the base, is a check on that. */
async function checkStatedValues(
  store: Store,
  { rows, detected }: PositionFile,
  { rates }: Portfolio,
): Promise<Warning[]> {
  const closes = new Map<string, number>();
  const closeOf = async (symbol: string): Promise<number> => {
    if (!closes.has(symbol)) closes.set(symbol, (await loadSeries(store, symbol)).days.close.at(-1) ?? NaN);
    return closes.get(symbol) as number;
  };
  const differing: string[] = [];
  for (const row of rows) {
    if (!('position' in row) || !row.statedValue) continue;
    const { symbol, quantity = 0, multiplier = 1, currency } = row.position;
    const ratio = Math.abs((quantity * multiplier * (await closeOf(symbol))) / row.statedValue);
    const rate =
      currency === undefined
        ? 1
        : (await closeOf(rates[currency].symbol)) ** (rates[currency].inverse ? -1 : 1);
    if ([ratio, ratio * rate].every((each) => Math.abs(Math.log(each)) > Math.log(MOST_VALUE_RATIO)))
      differing.push(symbol);
  }
  if (differing.length === 0) return [];
  const message = advise`Positions are taken by their quantity, and at the last close that gives ${count(differing.length, 'row')} a value far from the file's: ${listNames(differing)}. Check for a split, prices in pence or a missing multiplier. To take the file's values, ${setOption('valueColumn', detected.columns.value)}.`;
  return [{ code: 'value_differs', ...message }];
}

export async function readPositionFile(
  { store }: TaskContext,
  {
    upload,
    hints,
    ...terms
  }: { upload: Upload; hints: PositionHints } & Parameters<typeof settlePortfolio>[1],
): Promise<Pick<PositionFile, 'detected' | 'warnings'> & { portfolio: Portfolio }> {
  const file = await readPositions(sourceOf(upload), hints, terms.baseCurrency, (symbols) =>
    findSeries(store, symbols),
  );
  const portfolio = await settlePortfolio(store, terms, file.rows, file);
  return {
    portfolio,
    detected: file.detected,
    warnings: [...file.warnings, ...(await checkStatedValues(store, file, portfolio))],
  };
}
