import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { createCalendar } from '../../../src/engine/market/calendars/create.js';
import { parseDate } from '../../../src/engine/market/dates.js';
import { DEFAULT_SERIES_OPTIONS } from '../../../src/engine/market/series-options.js';
import { Estimator } from '../../../src/engine/models/estimator.js';
import { DayAhead } from '../../../src/engine/models/model.js';
import { findModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { sum } from '../../../src/engine/numerics/statistics.js';
import { jumpStatistic, jumpVariation } from '../../../src/engine/realized/daily-jump-test.js';
import { blankDay, type Day, sliceDays, tabulateDays } from '../../../src/engine/realized/day.js';
import type { History } from '../../../src/engine/realized/history.js';
import { measureVariation } from '../../../src/engine/realized/measures.js';

export const SETTINGS = { horizons: [1], cumulative: true, seed: 0, paths: 2000 };
export const RISK = { ...SETTINGS, confidences: [0.99], side: 'long', drift: 'fitted' } as const as any;
export const DENSITY = {
  ...SETTINGS,
  target: 'return',
  quantiles: [0.01],
  points: 2,
  drift: 'fitted',
} as any;

/** A history of the given fields, on consecutive trading days. */
export function historyFrom(rows: Partial<Day>[], series: object = { calendar: 'XNYS' }): History {
  const options = { ...DEFAULT_SERIES_OPTIONS, ...series };
  const calendar = createCalendar(options);
  let date = parseDate('2010-01-01')!;
  const days = rows.map((row) => ({ ...blankDay(0), ...row, date: (date = calendar.nextTradingDay(date)) }));
  return { options, calendar, days: tabulateDays(days) };
}

export function firstDays(history: History, length: number): History {
  return {
    ...history,
    days: sliceDays(history.days, 0, length),
    intradayReturns: history.intradayReturns?.slice(0, length),
  };
}

/**
 * Days of 78 returns with two factors of stochastic volatility, leverage, jumps and, unless the calendar has none,
 * nights. `adjust` may change any return; a night is step −1.
 */
export function marketSample({
  days = 1000,
  seed = 1,
  series = { calendar: 'XNYS' } as any,
  adjust = (value: number, _day: number, _step: number) => value,
} = {}): History {
  const random = new Random(seed);
  const hasNights = !createCalendar(series).roundTheClock;
  const intradayReturns: Float64Array[] = [];
  let [slow, fast, close] = [0, 0, 100];
  const rows = Array.from({ length: days }, (_, row) => {
    const volatility = 0.009 * Math.exp(slow + fast);
    const plain = Float64Array.from({ length: 78 }, () => (volatility / Math.sqrt(78)) * random.normal());
    slow = 0.98 * slow + 0.05 * random.normal() - (0.025 * sum(plain)) / volatility;
    fast = 0.4 * fast + 0.16 * random.studentT(8);
    if (random.uniform() < 0.13) plain[random.integer(78)] += 0.9 * volatility * random.normal();
    const returns = plain.map((value, step) => adjust(value, row, step));
    intradayReturns.push(
      Float64Array.from({ length: 26 }, (_, i) => sum(returns.subarray(3 * i, 3 * i + 3))),
    );

    const night = hasNights ? adjust(0.45 * volatility * random.studentT(6), row, -1) : 0;
    const day = { ...blankDay(0), intervals: 78, coverage: 1, intradayReturn: sum(returns) };
    day.overnightReturn = row === 0 ? NaN : night;
    day.return = day.intradayReturn + (row === 0 ? 0 : night);
    day.open = close * Math.exp(day.return - day.intradayReturn);
    day.close = close *= Math.exp(day.return);
    measureVariation(day, returns, 'staggered');
    day.jumpStatistic = jumpStatistic(day);
    day.jump = jumpVariation(day, 0.99);
    day.continuous = day.rv - day.jump;
    return day;
  });
  return { ...historyFrom(rows, series), intradayReturns };
}

/** A process of the fit that has seen the whole history. */
export function processAfter(fit, history: History) {
  const process = findModel(fit.model).start(fit.state, history);
  for (let row = 0; row < history.days.length; row++) process.observe(row);
  return process;
}

/** A path of the fit as a history, with the variance that the path expected on each day, in percent squared. */
export function ownSimulation(fit, history: History, length: number, seed: number) {
  const process = processAfter(fit, history);
  const random = new Random(seed);
  const ahead = new DayAhead();
  ahead.date = history.days.date[0] - 1;
  const expected: number[] = [];
  const rows = Array.from({ length }, () => {
    ahead.date = history.calendar.nextTradingDay(ahead.date);
    process.expect(ahead);
    expected.push(ahead.variance);
    process.simulate(ahead, random);
    const day = {
      ...blankDay(0),
      return: ahead.return / 100,
      rv: ahead.realizedVariance / 1e4,
      overnightReturn: 0,
    };
    process.writeMeasures?.(day);
    return day;
  });
  return { history: historyFrom(rows, history.options), expected };
}

export function predictLatest(fit, history: History, settings = {}) {
  return new Forecaster(fit, history).moveTo(history.days.length - 1).predict({ ...SETTINGS, ...settings })
    .predictions;
}

/** Keeps each likelihood that a model maximises, by its part's name. */
export class RecordingEstimator extends Estimator {
  readonly searches = new Map<string, any>();

  override maximize(...call: Parameters<Estimator['maximize']>) {
    const estimation = super.maximize(...call);
    this.searches.set(call[0], { problem: call[1], starts: call[2], ...estimation });
    return estimation;
  }
}

/** √n times the Kolmogorov–Smirnov distance from the uniform distribution, which exceeds 2.2 once in 8,000 samples. */
export function distanceFromUniform(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  const n = sorted.length;
  return Math.sqrt(n) * sorted.reduce((most, u, i) => Math.max(most, u - i / n, (i + 1) / n - u), 0);
}

export function problemOf(action: () => unknown) {
  try {
    action();
  } catch (error: any) {
    if (error.kind === undefined) throw error;
    return error;
  }
  throw new Error('Nothing was refused.');
}
