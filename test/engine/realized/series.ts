import {
  FIRST_IS_BAR_OPEN,
  firstRowFrom,
  LAST_IS_BAR_OPEN,
} from '../../../src/engine/market/minute-table.js';
import { historyOf, measureDays, tabulateMinutes } from '../../../src/engine/realized/measure-history.js';

export { realInstrument, seriesOf } from '../../support/histories.js';

/** A minute table of prices in time order; `barOpens[i]` marks a bar's open. */
export function minutesOf({ times, prices, barOpens = [] }: { times; prices; barOpens? }) {
  const table = tabulateMinutes({ times, prices });
  barOpens.forEach((isOpen, i) => {
    const row = firstRowFrom(table, times[i]);
    if (isOpen && table.firstTime[row] === times[i]) table.flags[row] |= FIRST_IS_BAR_OPEN;
    if (isOpen && table.lastTime[row] === times[i]) table.flags[row] |= LAST_IS_BAR_OPEN;
  });
  return table;
}

/** Measures every day: `all` includes the thin ones, and `history` does not. */
export function measureAll(prices, series) {
  const measured = measureDays(minutesOf(prices), series);
  return { all: measured.map(({ day }) => day), history: historyOf(measured, series) };
}
