import { formatTime, MINUTE_MS } from '../../../src/engine/market/dates.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { sliceDays } from '../../../src/engine/realized/day.js';
import { detectJumps, jumpThreshold } from '../../../src/engine/realized/intraday-jumps.js';
import { measureHistory } from '../../../src/engine/realized/measure-history.js';
import { medianRealizedVariance } from '../../../src/engine/realized/measures.js';
import { estimatePeriodicity } from '../../../src/engine/realized/periodicity.js';
import { realHistory, simulatedHistory, simulatedPrices } from '../../support/histories.js';
import { describeWithRealData } from '../../support/optional.js';
import { expectNear } from '../../support/reference.js';

const shareOfDailyJumps = ({ days }) => days.jump.filter((jump) => jump > 0).length / days.length;
const shareOfJumpDays = (history) =>
  new Set(detectJumps(history).map(({ row }) => row)).size / history.days.length;

const significant = ({ pValue }) => pValue < 0.01;

describe('without jumps', () => {
  test('the daily test at 99% fires on about 1% of days of even volatility', () => {
    const share = shareOfDailyJumps(
      simulatedHistory({ days: 5000, preset: 'SVJ', process: { jumpIntensity: 0 } }),
    );
    expect(share).toBeGreaterThan(0.007);
    expect(share).toBeLessThan(0.02);
  });

  test('a volatile open, which bipower variation partly misses, raises that to a few percent', () => {
    expect(shareOfDailyJumps(simulatedHistory({ days: 3000, preset: 'no-jumps' }))).toBeLessThan(0.05);
  });

  // In 1,260 days the nominal size is 0.01 false jumps. MedRV's own error makes that about 2 at the threshold.
  test.each([
    [15, 0.005],
    [60, 0.04],
  ])(
    'the intraday test on %d-minute prices lists at most %d of days, none significant',
    (samplingMinutes, most) => {
      const history = simulatedHistory({ days: 3000, preset: 'no-jumps', options: { samplingMinutes } });
      expect(shareOfJumpDays(history)).toBeGreaterThan(0);
      expect(shareOfJumpDays(history)).toBeLessThan(most);
      expect(detectJumps(history).filter(significant)).toEqual([]);
    },
  );

  test('its p-values are neither too high nor too low', () => {
    // A p-value below 1 − e^−k should come k times in 1,260 days. Hourly prices are the hardest case.
    const history = simulatedHistory({ days: 12_600, preset: 'no-jumps', options: { samplingMinutes: 60 } });
    const found = detectJumps(history).filter(({ pValue }) => pValue < 1 - Math.exp(-2));
    expectNear(found.length, 20, { rel: 0.6 });
  });

  test('a young series, whose periodicity is barely known, has few false jumps and no significant one', () => {
    const young = (seed) => simulatedHistory({ days: 60, seed, preset: 'no-jumps' });
    const found = Array.from({ length: 30 }, (_, seed) => detectJumps(young(seed))).flat();
    expect(found.length / (30 * 60)).toBeLessThan(0.04);
    expect(found.filter(significant)).toEqual([]);
  });

  test('the move across missing prices is no jump', () => {
    const { times, prices, series } = simulatedPrices({ days: 600, preset: 'no-jumps' });
    const kept = (_, index) => new Date(times[index]).getUTCHours() !== 17 || index < 500 * 79;
    const history = measureHistory({ times: times.filter(kept), prices: prices.filter(kept) }, series);
    const atResumption = ({ row, time }) => row >= 500 && formatTime(time).slice(11, 16) === '18:00';
    expect(detectJumps(history).filter(atResumption)).toEqual([]);
  });
});

describe('with jumps', () => {
  const history = simulatedHistory({ days: 1500, process: { jumpDeviation: 2 } });
  const found = detectJumps(history);
  const holds = (jump, { time }) => time <= jump.time && time > jump.time - 15 * MINUTE_MS;
  const large = history.truth.flatMap((day, row) =>
    day.jumps.filter(({ size }) => size ** 2 > 4 * day.integratedVariance).map((jump) => ({ ...jump, row })),
  );

  test('both tests find those of two daily standard deviations, the intraday one with time and sign', () => {
    expect(large.length).toBeGreaterThan(40);
    const signed = large.filter((real) =>
      found.some((jump) => holds(jump, real) && jump.size / real.size > 0.5),
    );
    expect(signed.length / large.length).toBeGreaterThan(0.9);
    expect(large.filter(({ row }) => history.days.jump[row] > 0).length / large.length).toBeGreaterThan(0.9);
  });

  test('nearly every jump listed is a true one, and every significant one is', () => {
    const untrue = found.filter((jump) => !history.truth[jump.row].jumps.some((real) => holds(jump, real)));
    expect(untrue.length / found.length).toBeLessThan(0.1);
    expect(untrue.filter(significant)).toEqual([]);
    expect(found.filter(significant).length).toBeGreaterThan(0.7 * large.length);
  });

  test('the statistic is the return over √(MedRV/M) and the periodicity of earlier days', () => {
    const scaled = (returns) => ({
      returns,
      scale: Math.sqrt(medianRealizedVariance(returns) / returns.length),
    });
    const { variance } = estimatePeriodicity(history.intradayReturns.slice(0, 500).map(scaled));
    const expected = history.intradayReturns.slice(500, 750).flatMap((returns) => {
      const unit = mean(variance.subarray(0, returns.length));
      return Array.from(
        returns,
        (r, step) => Math.abs(r) / scaled(returns).scale / Math.sqrt(variance[step] / unit),
      );
    });
    expectNear(
      found.filter(({ row }) => row >= 500 && row < 750).map(({ statistic }) => statistic),
      expected.filter((statistic) => statistic > jumpThreshold(1260 * 26)),
      { rel: 1e-9 },
    );
  });

  test.each([10, 45, 251, 800, 1499])('later days change no verdict on the first %d', (length) => {
    const intradayReturns = history.intradayReturns.slice(0, length).map((returns) => returns.slice());
    const earlier = { ...history, days: sliceDays(history.days, 0, length), intradayReturns };
    expect(detectJumps(earlier)).toEqual(found.filter(({ row }) => row < length));
    expect(detectJumps(history, length)).toEqual(found.filter(({ row }) => row >= length));
  });

  test('corrected days are not judged by a remembered periodicity', () => {
    const corrected = history.intradayReturns.map((returns, row) =>
      row < 240 ? returns.toReversed() : returns,
    );
    const fresh = detectJumps({ ...history, intradayReturns: corrected.map((returns) => returns.slice()) });
    expect(detectJumps({ ...history, intradayReturns: corrected })).toEqual(fresh);
    expect(fresh).not.toEqual(found);
  });

  test('daily rows have none', () => {
    expect(detectJumps({ ...history, intradayReturns: undefined })).toEqual([]);
    expect(detectJumps({ ...history, intradayReturns: history.truth.map(() => new Float64Array()) })).toEqual(
      [],
    );
  });
});

test('the largest of n normals passes the threshold with about the stated chance', () => {
  // 1 − (1 − 2Φ(−z))^n is 0.01 at z = 5.120 for n = 32,760. The Gumbel limit lies a little above.
  expect(jumpThreshold(32_760)).toBeGreaterThan(5.12);
  expect(jumpThreshold(32_760)).toBeLessThan(5.2);
});

test('the periodicity is recovered in spite of jumps and idle steps', () => {
  const random = new Random(5);
  const variance = [2.2, 0.8, 0.4, 0.6];
  const draw = (each, step) => {
    if (step === 1 && random.uniform() < 0.6) return 0;
    return Math.sqrt(each) * random.normal() + (step === 2 && random.uniform() < 0.03 ? 10 : 0);
  };
  const days = Array.from({ length: 20_000 }, () => ({
    returns: Float64Array.from(variance, draw),
    scale: 1,
  }));
  expectNear([...estimatePeriodicity(days).variance], variance, { rel: 0.06 });
});

describeWithRealData('intraday jumps in real prices', () => {
  test('shares and index futures jump on a few percent of days', () => {
    for (const symbol of ['TQQQ', 'AAPL', 'VN30F1M'])
      expectNear(shareOfJumpDays(realHistory(symbol)), 0.05, { abs: 0.03 });
  });

  test("the yen's known jumps are found with their sign", () => {
    const history = realHistory('USDJPY');
    const largest = (date) =>
      detectJumps(history)
        .filter(({ time }) => formatTime(time).startsWith(date))
        .reduce((most, { size }) => (Math.abs(size) > Math.abs(most) ? size : most), 0);
    // An intervention, negative rates, and no further easing.
    expect(['2011-10-31', '2016-01-29', '2016-04-28'].map(largest).map(Math.sign)).toEqual([1, 1, -1]);
    expect(shareOfJumpDays(history)).toBeLessThan(0.2);
  });
});
