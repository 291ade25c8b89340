import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate } from '../../src/engine/market/dates.js';
import { simulatedPrices } from './histories.js';
import { localService, rowsOf } from './local.js';

export const symbol = 'X';

/** Half-hourly prices by trading day. */
export function market(calendarName: string, days: number, seed = 1) {
  const options = { calendar: calendarName, samplingMinutes: 30 };
  const calendar = createCalendar(options);
  const byDate = new Map();
  for (const row of rowsOf(simulatedPrices({ days, options, seed }))) {
    const date = calendar.tradingDayAt(row.time);
    byDate.set(date, [...(byDate.get(date) ?? []), row]);
  }
  byDate.delete(undefined);
  const prices = [...byDate.values()];
  return {
    options,
    dates: [...byDate.keys()].map(formatDate),
    closes: prices.map((day) => day.at(-1).price),
    /** The days from `from` up to `to`, times a factor. */
    between: (from: number, to: number, factor = 1) =>
      prices
        .slice(from, to)
        .flatMap((day) => day.map(({ time, price }) => ({ time, price: price * factor }))),
  };
}

/** A series in memory, with short ways to ask about it. */
export async function seriesWith(options, ...batches) {
  const { service, ask: askAny } = await localService();
  const ask = (name, input = {}, body?) => askAny(name, { symbol, ...input }, body);
  const post = (prices, input = {}) => ask('addPrices', input, { prices });
  await ask('putSeries', options);
  for (const prices of batches) await post(prices);
  return {
    store: service.store,
    ask,
    askAny,
    post,
    putRows: (days, input = {}) => ask('putRealized', input, { days }),
    undo: (id: string) => ask('undoChange', { id }),
    changes: async () => (await ask('listChanges')).changes,
    days: async () => (await ask('listRealized')).days,
    /** All that is stored, but for the versions and the logs. */
    bytes: async () => {
      const { record, chunks } = await service.store.read(symbol, {
        prices: 'all',
        days: 'all',
        dailyRows: 'all',
        intradayReturns: 'all',
      });
      const { options, readOptions, acknowledged, holdings, suspects } = record;
      const families = Object.values(chunks).map((family) =>
        [...family]
          .sort(([a], [b]) => a - b)
          .map(([chunk, bytes]) => `${chunk} ${Buffer.from(bytes).toString('base64')}`),
      );
      return [JSON.stringify({ options, readOptions, acknowledged, holdings, suspects }), ...families];
    },
  };
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
