// Prices whose variance is known for every step: constant from day to day, with a night and one busy quarter of an hour.
import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate, parseDate } from '../../src/engine/market/dates.js';
import { Random } from '../../src/engine/numerics/random.js';

export const STEP_MS = 15 * 60_000;
/** Standard deviations of an ordinary step, of the step that is 14:00 to 14:15 in New York, and of the night. */
export const [STEP, BUSY_STEP, NIGHT] = [0.001, 0.004, 0.003];
export const BUSY = 18;
export const deviationOf = (step: number) => (step === BUSY ? BUSY_STEP : STEP);

/** `common` is the share of each return's variance that all seeds have in common. */
export function patternedDays({ days = 300, calendar = 'XNYS', seed = 1, common = 0 } = {}) {
  const market = createCalendar({ calendar });
  const [own, shared] = [new Random(seed), new Random(0)];
  const draw = () => Math.sqrt(1 - common) * own.normal() + Math.sqrt(common) * shared.normal();
  let [date, price] = [parseDate('2022-01-02'), 100];
  const all = Array.from({ length: days }, () => {
    date = market.nextTradingDay(date);
    const [{ open, close }] = market.sessions(date);
    const rows = market.roundTheClock ? [] : [{ time: open, price: (price *= Math.exp(NIGHT * draw())) }];
    for (let step = 0; open + step * STEP_MS < close; step++)
      rows.push({
        time: open + (step + 1) * STEP_MS,
        price: (price *= Math.exp(deviationOf(step) * draw())),
      });
    return { date: formatDate(date), open, close, rows, last: price };
  });
  return { days: all, rows: (from = 0, to = days) => all.slice(from, to).flatMap(({ rows }) => rows) };
}

/** A day's prices from `open` on, with these log returns. The first is the night's. */
export function rowsFrom(lastClose: number, open: number, returns: number[]) {
  let price = lastClose;
  return returns.map((move, at) => ({ time: open + at * STEP_MS, price: (price *= Math.exp(move)) }));
}

/** So many steps that alternate in sign, each `pace` times its mean absolute return. */
export const stepsAt = (pace: number, count: number) =>
  Array.from(
    { length: count },
    (_, step) => (-1) ** step * pace * Math.sqrt(2 / Math.PI) * deviationOf(step),
  );

export const iso = (time: number) => new Date(time).toISOString().replace('.000Z', 'Z');
export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

export function expectNear(value: number, wanted: number, share: number) {
  expect(Math.abs(value / wanted - 1)).toBeLessThanOrEqual(share);
}

export async function storeSeries(ask, symbol: string, prices, options = {}) {
  await ask('putSeries', { symbol, calendar: 'XNYS', samplingMinutes: 15, ...options });
  await ask('addPrices', { symbol }, { prices });
}
