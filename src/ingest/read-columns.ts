import { Problem } from '../engine/problem.js';
import { count } from '../engine/wording.js';
import { BadRows, implausibleTime, isUsablePrice, unusablePrice } from './bad-rows.js';
import { PriceCollector } from './collect/price-collector.js';
import type { PriceBatch, ReadOptions, SeriesContext } from './contract.js';
import { EARLIEST_TIME, LATEST_TIME } from './limits.js';
import { withSavedOptions } from './options.js';

/** Gathers prices that arrive as columns of numbers, chunk by chunk. Times are epoch milliseconds. */
export class ColumnCollector {
  private readonly collector: PriceCollector;
  private readonly badRows: BadRows;
  private rows = 0;

  constructor(options: ReadOptions, series: SeriesContext) {
    this.collector = new PriceCollector(series);
    this.badRows = new BadRows(withSavedOptions(options, series).onError, 'Row');
  }

  add(times: ArrayLike<number>, prices: ArrayLike<number>): void {
    if (times.length !== prices.length) {
      const detail = `There are ${count(times.length, 'time')} and ${count(prices.length, 'price')}. Send one price for each time.`;
      throw new Problem('invalid', 'unequal_columns', detail);
    }
    for (let index = 0; index < times.length; index++) {
      const time = times[index];
      const price = prices[index];
      this.rows++;
      if (!(time >= EARLIEST_TIME && time <= LATEST_TIME))
        this.badRows.report(this.rows, implausibleTime(time));
      else if (!isUsablePrice(price)) this.badRows.report(this.rows, unusablePrice(price, price));
      else this.collector.add(time, price, price);
    }
  }

  finish(): PriceBatch {
    return this.collector.finish(
      { kind: 'trades', format: 'columns', timeFormat: 'epoch milliseconds' },
      this.badRows,
    );
  }
}

export function batchFromColumns(
  times: Float64Array,
  prices: Float64Array,
  options: ReadOptions,
  series: SeriesContext,
): PriceBatch {
  const collector = new ColumnCollector(options, series);
  collector.add(times, prices);
  return collector.finish();
}
