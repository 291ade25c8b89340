import type { ModelDescription } from '../models/fit.js';
import { type DayField, isThin, pickDays, sliceDays } from '../realized/day.js';
import type { History } from '../realized/history.js';

/** Whether a row has a field, or `intradayReturns`. */
export function holds({ days, intradayReturns }: History, need: string): (row: number) => boolean {
  if (need === 'intradayReturns') return (row) => (intradayReturns?.[row]?.length ?? 0) > 0;
  const column = days[need as DayField];
  return (row) => Number.isFinite(column[row]);
}

/** The rows, from `first` on, that are not thin and have all that the model needs. */
export function usableRows(model: ModelDescription, history: History, first = 0): number[] {
  const { length, coverage } = history.days;
  const columns = model.needs.flatMap((need) =>
    need === 'intradayReturns' ? [] : [history.days[need as DayField]],
  );
  const rows: number[] = [];
  for (let row = first; row < length; row++) {
    let total = 0;
    for (let j = 0; j < columns.length; j++) total += columns[j][row];
    if (Number.isFinite(total) && !isThin(coverage[row])) rows.push(row);
  }
  return model.needs.includes('intradayReturns') ? rows.filter(holds(history, 'intradayReturns')) : rows;
}

/** The history of the given rows, which shares memory where they are consecutive. */
export function pickHistory(history: History, rows: readonly number[]): History {
  const { days, intradayReturns } = history;
  const [first, end] = [rows[0], rows[rows.length - 1] + 1];
  return {
    ...history,
    whole: history.whole ?? history,
    days: end - first === rows.length ? sliceDays(days, first, end) : pickDays(days, rows),
    intradayReturns: intradayReturns && rows.map((row) => intradayReturns[row]),
  };
}
