import { formatDate, HOUR_MS, parseDate } from '../../../src/engine/market/dates.js';
import { completeDailyRows } from '../../../src/engine/realized/daily-rows.js';
import { blankDay, sliceDays, tabulateDays } from '../../../src/engine/realized/day.js';
import {
  assessQuality,
  explainThinDays,
  forecastWarnings,
  summarizeFindings,
} from '../../../src/engine/realized/quality/assess.js';
import { realInstrument, seriesOf, simulatedHistory, simulatedPrices } from '../../support/histories.js';
import { describeWithRealData } from '../../support/optional.js';
import { measureAll } from './series.js';

const at = (time) => Date.parse(`2024-${time}Z`);
const between = (time, from, to) => time >= at(from) && time <= at(to);

/** Days from 2024-04-01 to late June, with each price passed through `edit`; NaN drops it. */
function edited(edit, options = {}, simulation = {}) {
  const clean = simulatedPrices({ days: 60, from: '2024-04-01', preset: 'no-jumps', options, ...simulation });
  const changed = clean.prices.map((price, index) => edit(clean.times[index], price));
  const kept = (_, index) => !Number.isNaN(changed[index]);
  const days = tabulateDays(
    measureAll({ times: clean.times.filter(kept), prices: changed.filter(kept) }, clean.series).all,
  );
  return { days, series: clean.series, findings: assessQuality(days, clean.series) };
}

const scaledFrom = (from, factor) => (time, price) => (time >= at(from) ? price * factor : price);
const scaledAt = (instant, factor) => (time, price) => (time === at(instant) ? price * factor : price);
const without = (from, to) => (time, price) => (between(time, from, to) ? NaN : price);
const found = (code, date, text = '') =>
  expect.objectContaining({ code, date: `2024-${date}`, detail: expect.stringContaining(text) });
const suggestedEntry = ({ remedies = [] }: any) => ({ date: remedies[0].date, factor: remedies[0].factor });

test.each(['XNYS', 'XTKS', 'FX', '24x7'])('clean prices with jumps raise no doubt on %s', (calendar) => {
  const history = simulatedHistory({ days: 500, options: { calendar } });
  expect(assessQuality(history.days, history)).toEqual([]);
});

describe('splits and rolls', () => {
  test.each([
    [0.5, '2-for-1 split'],
    [2 / 3, '3-for-2 split'],
    [0.8, '5-for-4 split'],
    [0.05, '20-for-1 split'],
    [10, '1-for-10 reverse split'],
  ])('the factor %d is called a %s, and the suggested entry cures it', (factor, name) => {
    const split = scaledFrom('05-15T00:00', factor);
    const { findings } = edited(split);
    expect(findings).toEqual([found('likely_split', '05-15', name)]);
    expect(suggestedEntry(findings[0]).factor).toBeCloseTo(factor, 5);
    expect(edited(split, { adjustments: [suggestedEntry(findings[0])] }).findings).toEqual([]);
  });

  test('an open-to-close series is not affected', () => {
    expect(edited(scaledFrom('05-15T00:00', 0.5), { returns: 'open-to-close' }).findings).toEqual([]);
  });

  test('a halving is doubted on the second day of a series', () => {
    expect(edited(scaledFrom('04-02T00:00', 0.5)).findings).toEqual([found('likely_split', '04-02')]);
  });

  test('a split on a thin day is dated on that day', () => {
    const thin = without('05-15T15:00', '05-15T20:00');
    const { findings } = edited((time, price) => thin(time, scaledFrom('05-15T00:00', 0.5)(time, price)));
    expect(findings).toEqual([
      found('thin_day', '05-15'),
      found('likely_split', '05-15', '"date":"2024-05-15"'),
    ]);
  });

  test("a 1.2% gap in a future's daily pause is a likely roll, which the suggested entry cures", () => {
    const roll = scaledFrom('05-14T21:30', 1.012);
    const quietPause = { process: { nightShare: 0.002 } };
    const { findings } = edited(roll, { calendar: 'CME' }, quietPause);
    expect(findings).toEqual([found('likely_roll', '05-15')]);
    const adjustments = [suggestedEntry(findings[0])];
    expect(edited(roll, { calendar: 'CME', adjustments }, quietPause).findings).toEqual([]);
  });

  test('a needless or inverted adjustment is reported', () => {
    const adjustments = [{ date: '2024-05-15', factor: 4 }];
    expect(edited((_, price) => price, { adjustments }).findings).toEqual([
      found('doubtful_adjustment', '05-15', 'remove that entry'),
    ]);
    const [inverted] = edited(scaledFrom('05-15T00:00', 0.25), { adjustments }).findings;
    expect(suggestedEntry(inverted)).toEqual({ date: '2024-05-15', factor: 0.25 });
  });
});

describe('spikes', () => {
  test.each([
    ['05-15T16:00', 1.05, '05-15'],
    ['05-15T16:00', 0.01, '05-15'],
    ['05-15T13:30', 0.5, '05-15'], // a bad first price is no split
    ['05-15T20:00', 0.5, '05-16'], // nor is the way back from a bad last one
    ['05-15T20:00', 1.1, '05-16'],
    ['06-25T20:00', 1.1, '06-25'], // the latest close
  ])('the price at %s times %d is reported, with the range to delete', (time, factor, date) => {
    const range = `from=2024-${time}:00Z&to=2024-${time}:00Z`;
    expect(edited(scaledAt(time, factor)).findings).toEqual([found('price_spike', date, range)]);
  });

  test('one between grid points is reported, but not on forecasts', () => {
    const { findings } = edited(scaledAt('05-15T16:02', 1.05), {}, { stepMinutes: 1 });
    expect(findings).toEqual([found('unused_price_spike', '05-15')]);
    expect(forecastWarnings(findings, -Infinity, parseDate('2024-05-15'))).toEqual([]);
  });

  test('a jump that stays is no spike, and a run of bad prices makes an extreme day', () => {
    expect(edited(scaledFrom('05-15T16:00', 1.05)).findings).toEqual([]);
    const { findings } = edited((time, price) =>
      between(time, '05-15T16:00', '05-15T16:20') ? price * 100 : price,
    );
    expect(findings).toEqual([found('extreme_day', '05-15')]);
  });
});

describe('sparse prices', () => {
  test('frozen prices, missing hours, thin days and holes are told apart', () => {
    let held;
    const frozen = (time, price) => (between(time, '05-15T15:00', '05-15T17:00') ? (held ??= price) : price);
    expect(edited(frozen).findings).toEqual([
      found('frozen_prices', '05-15', 'from 2024-05-15T15:00:00Z to 2024-05-15T17:00:00Z'),
    ]);
    expect(edited(without('05-15T18:00', '05-15T20:00')).findings).toEqual([
      found('missing_prices', '05-15', 'earlyCloses'),
    ]);
    expect(edited(without('05-15T15:00', '05-15T20:00')).findings).toEqual([
      found('thin_day', '05-15', '21%'),
    ]);
    expect(edited(without('05-01T00:00', '05-20T00:00')).findings).toEqual([
      found('data_hole', '05-20', '2024-04-30'),
    ]);
  });

  test('a coarse tick makes idle days, which one warning sums up', () => {
    const { findings } = edited((_, price) => Math.round(price * 3) / 3);
    expect(findings.filter(({ code }) => code === 'idle_prices').length).toBeGreaterThan(40);
    const warnings = summarizeFindings(findings).filter(({ code }) => code === 'idle_prices');
    expect(warnings).toMatchObject([
      { code: 'idle_prices', detail: expect.stringMatching(/samplingMinutes.* more back to 2024-04/) },
    ]);
    expect(warnings[0].detail.length).toBeLessThan(400);
  });

  test('mostly thin days are explained', () => {
    const explain = ({ days, series }) => explainThinDays(days, series)?.detail;
    const same = (_, price) => price;
    expect(explain(edited(same))).toBeUndefined();
    expect(explain(edited(same, {}, { stepMinutes: 15 }))).toMatch(/"samplingMinutes": 15\}/);
    expect(explain(edited(same, {}, { stepMinutes: 60 }))).toMatch(/"samplingMinutes": 60\}/);
    expect(explain(edited(same, {}, { stepMinutes: 390 }))).toMatch(/daily data/);
    const { times, prices, series } = simulatedPrices({ days: 5 });
    const days = tabulateDays(
      measureAll({ times: times.map((time) => time - 5 * HOUR_MS), prices }, series).all,
    );
    expect(explain({ days, series })).toMatch(/span only 90 minutes.*timezone/);
  });
});

describe('daily closes', () => {
  const history = simulatedHistory({ days: 60, from: '2024-04-01', preset: 'no-jumps' });
  const findingsOf = (edit) => {
    const rows = [...history.days.date].map((date, row) => ({
      ...blankDay(date),
      close: edit(row, history.days.close),
    }));
    return assessQuality(completeDailyRows(tabulateDays(rows), history), history);
  };

  test('show splits, spikes and stale runs', () => {
    expect(formatDate(history.days.date[32])).toBe('2024-05-15');
    expect(findingsOf((row, close) => close[row])).toEqual([]);
    expect(findingsOf((row, close) => close[row] / (row < 32 ? 1 : 3))).toEqual([
      found('likely_split', '05-15', '3-for-1 split. If it was one, add'),
    ]);
    expect(findingsOf((row, close) => close[row] * (row === 32 ? 10 : 1))).toEqual([
      found('price_spike', '05-16', 'close of 2024-05-15'),
    ]);
    expect(findingsOf((row, close) => close[row > 27 && row < 35 ? 27 : row])).toEqual([
      found('frozen_prices', '05-15', 'to at least 2024-05-15'),
    ]);
  });
});

test('a forecast is warned of faults in its window, and of a thin day while it is recent', () => {
  const thin = without('04-10T15:00', '04-10T20:00');
  const { findings, days, series } = edited((time, price) =>
    thin(time, scaledFrom('05-15T00:00', 0.5)(time, price)),
  );
  const codes = (from, asOf) =>
    forecastWarnings(findings, parseDate(`2024-${from}`), parseDate(`2024-${asOf}`)).map(({ code }) => code);
  expect([
    codes('04-01', '04-09'),
    codes('04-01', '04-30'),
    codes('04-01', '06-20'),
    codes('05-16', '06-20'),
  ]).toEqual([[], ['thin_day'], ['likely_split'], []]);
  expect(assessQuality(sliceDays(days, 0, 33), series)).toEqual(findings);
});

describeWithRealData('findings in real prices', () => {
  function findingsOf(symbol, options = {}) {
    const instrument = realInstrument(symbol);
    const series = seriesOf({ ...instrument.options, ...options });
    return assessQuality(tabulateDays(measureAll(instrument, series).all), series);
  }
  const splits = (findings) => findings.filter(({ code }) => /split|adjustment/.test(code));

  test("AAPL's split is reported until it is declared", () => {
    const reported = splits(findingsOf('AAPL', { adjustments: [] }));
    expect(reported.map(suggestedEntry)).toEqual([{ date: '2020-08-31', factor: 0.25 }]);
    expect(splits(findingsOf('AAPL'))).toEqual([]);
  });

  test("TQQQ's real gaps and swings are not doubted", () => {
    const codes = new Set(findingsOf('TQQQ').map(({ code }) => code));
    expect([...codes].sort()).toEqual(['idle_prices', 'missing_prices', 'thin_day']);
  });

  test("the auction that VN30F1M's roll undid is reported, among few findings", () => {
    const findings = findingsOf('VN30F1M');
    expect(findings).toContainEqual(
      expect.objectContaining({
        code: 'price_spike',
        date: '2020-05-22',
        detail: expect.stringContaining('2020-05-21'),
      }),
    );
    expect(findings.length).toBeLessThan(10);
  });
});
