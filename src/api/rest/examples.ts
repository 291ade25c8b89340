// The requests that /docs offers. A test sends each one, in this order, to a service that holds a history of SPY.
import type { OperationName } from '../../service/operations.js';

export interface Example {
  json: object;
  csv?: string;
  /** The query options that the body needs. */
  query?: Record<string, string>;
}

const PRICE = { time: '2024-03-15T13:35:00Z', price: 510.12 };
/** A series of intraday prices takes daily rows only for days that it lacks, as it will this one. */
const DAY = { date: '1993-01-29', close: 43.94 };
/** A file of many symbols names its own series, so these are not the names of anyone's. */
const [ONE, OTHER] = ['EXAMPLE-1', 'EXAMPLE-2'];

const csvOf = (rows: object[]): string =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');
const fileOf = (field: string, rows: object[]): Example => ({ json: { [field]: rows }, csv: csvOf(rows) });
const bookOf = (field: string, row: object): Example => ({
  ...fileOf(
    field,
    [ONE, OTHER].map((symbol) => ({ symbol, ...row })),
  ),
  query: { calendar: 'XNYS' },
});

export const EXAMPLES: Partial<Record<OperationName, Example>> = {
  putSeries: { json: { calendar: 'XNYS' } },
  createFit: { json: { model: 'garch', options: { errors: 't' } } },
  createBacktest: { json: { models: ['garch', 'ewma'], horizons: [1], confidences: [0.99, 0.975] } },
  putPortfolio: fileOf('positions', [{ symbol: 'SPY', value: 1_000_000, group: 'shares' }]),
  putLimits: { json: { limits: [{ measure: 'var', amount: 50_000, confidence: 0.99 }] } },
  whatIf: { json: { positions: [{ symbol: 'SPY', value: -250_000 }] } },
  shockPortfolio: { json: { shocks: { SPY: -0.1 } } },
  createPortfolioBacktest: { json: { models: ['ewma', 'historical'] } },
  addPrices: fileOf('prices', [PRICE]),
  addPriceBook: bookOf('prices', PRICE),
  putRealized: fileOf('days', [DAY]),
  addDailyBook: bookOf('days', DAY),
  addAdjustment: { json: { date: '2024-03-15', split: 4 } },
  acknowledgeFinding: { json: { date: '2024-03-15', note: 'Looked into: it is right.' } },
};
