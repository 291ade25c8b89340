import { backtest } from '../../../src/engine/evaluation/backtest.js';
import { scoreRisk } from '../../../src/engine/evaluation/report/risk-scores.js';
import { formatDate } from '../../../src/engine/market/dates.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { blankDay, tabulateDays } from '../../../src/engine/realized/day.js';
import { seriesOf } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';

/** GARCH(1,1) with t(4.5) errors, whose realized variance is the true one times noise of mean 1. */
function garchHistory(length, seed) {
  const [series, random] = [seriesOf({ calendar: '24x7' }), new Random(seed)];
  let variance = 1e-4;
  const days = Array.from({ length }, (_, row) => {
    const move = Math.sqrt(variance) * random.studentT(4.5);
    const day = { ...blankDay(15_000 + row), return: move, rv: (variance * random.gamma(20)) / 20 };
    variance = 5e-6 + 0.12 * move * move + 0.83 * variance;
    return day;
  });
  return { ...series, days: tabulateDays(days) };
}

const history = garchHistory(4001, 1);
const date = (row) => formatDate(history.days.date[row]);
const models = [
  'ewma',
  'garch',
  { model: 'garch', options: { errors: 'normal' }, name: 'normal' },
  { model: 'garch', name: 'twin' },
];
const { report, records } = backtest(history, {
  models,
  from: date(1000),
  refitEvery: 250,
  confidences: [0.995],
});
const scoresOf = (name) => report.models.find((model) => model.name === name)!.horizons[0];
const verdictsOn = (name) =>
  report.verdicts.filter(({ model, topic }) => model === name && topic !== 'ranking');

test('the true model passes, and models with thin tails do not', () => {
  const [{ uniformity, berkowitz }] = scoresOf('garch').densities;
  const [{ kupiec, conditionalCoverage, acerbiSzekely }] = scoresOf('garch').risk;
  for (const result of [uniformity, berkowitz, kupiec, conditionalCoverage, acerbiSzekely]) {
    expect(result!.pValue).toBeGreaterThan(0.01);
  }
  expect(verdictsOn('garch')[0].level).toBe('pass');
  expect(verdictsOn('garch')[0].text).toMatch(
    /^garch, 1-day 99\.5% VaR: \d+ exceptions in 3,000 days, 15 expected: coverage not rejected, green\.$/,
  );
  for (const name of ['ewma', 'normal']) {
    expect(verdictsOn(name).map(({ topic }) => topic)).toEqual(
      expect.arrayContaining(['shortfall', 'density']),
    );
    expect(verdictsOn(name)[0]).toMatchObject({
      level: 'fail',
      text: expect.stringMatching(/rejected \(too many/),
    });
  }
});

test('the ranking says which leads are significant', () => {
  const ranking = report.rankings.find(({ loss }) => loss === 'logScore')!;
  expect(ranking.models.map(({ model, inConfidenceSet }) => [model, inConfidenceSet])).toEqual([
    ['garch', true],
    ['twin', true],
    ['normal', false],
    ['ewma', false],
  ]);
  expect(ranking.models[3].againstBest!.statistic).toBeGreaterThan(3);
  const { text } = report.verdicts.find(({ topic }) => topic === 'ranking')!;
  expect(text).toMatch(
    /lead over [^.]*twin[^.]* is not significant\. The lead over [^.]*ewma[^.]* is significant/,
  );
});

test('the scores are the means over the records', () => {
  const own: any[] = records.filter(({ model }) => model === 'ewma');
  const average = (of) => mean(own.map(of));
  const hit = (r) => Number(r.return < -r.var);
  const expected = {
    variance: {
      qlike: average((r) => r.realizedVariance / r.variance - Math.log(r.realizedVariance / r.variance) - 1),
      rmse: Math.sqrt(average((r) => (r.variance - r.realizedVariance) ** 2)),
      volatilityMae: average((r) => Math.abs(Math.sqrt(r.variance) - Math.sqrt(r.realizedVariance))),
    },
    // EWMA's returns are normal about 0.
    densities: [
      { logScore: average((r) => -0.5 * (Math.log(2 * Math.PI * r.variance) + r.return ** 2 / r.variance)) },
    ],
    risk: [
      {
        exceptionRate: average(hit),
        recentTrafficLight: { exceptions: own.slice(-250).filter(hit).length },
        quantileLoss: average((r) => (0.005 - hit(r)) * (r.return + r.var)),
        fz0: average(
          (r) => (hit(r) * (-r.return - r.var)) / (0.005 * r.es) + r.var / r.es + Math.log(r.es) - 1,
        ),
        esMse: average((r) => hit(r) * (r.return + r.es) ** 2),
      },
    ],
  };
  expectNear(scoresOf('ewma'), expected, { rel: 1e-9 });
});

test('the true model encompasses a wrong one', () => {
  const request = { models: ['ewma', 'garch'], from: date(2000), scheme: 'in-sample' } as any;
  const [ewma, garch] = backtest(history, request).report.encompassing[0].models;
  expect(Math.abs(ewma.slope.value)).toBeLessThan(0.2);
  expect(Math.abs(garch.slope.value - 1)).toBeLessThan(0.25);
  expect(ewma.encompasses.pValue).toBeLessThan(0.001);
});

test('a short sample is called short, and no difference significant', () => {
  const { verdicts } = backtest(history, { models: ['ewma', 'garch'], from: date(3990) }).report;
  for (const { text } of verdicts.filter(({ topic }) => topic === 'coverage' || topic === 'ranking')) {
    expect(text).toMatch(/too short/);
  }
});

test.each([
  [0.01, 0, 'green'],
  [-0.05, 300, 'red'],
])('a return of %d on every day gives finite statistics', (result, exceptions, zone) => {
  for (const horizon of [1, 10, 250]) {
    const scores = scoreRisk(
      new Array(300).fill({ valueAtRisk: 0.02, shortfall: 0.03, result }),
      0.99,
      horizon,
    );
    expect(JSON.parse(JSON.stringify(scores))).toEqual(scores);
    expect(scores).toMatchObject({ exceptions, kupiec: { pValue: expect.any(Number) } });
    if (horizon < 250) expect(scores.trafficLight.zone).toBe(zone);
  }
});
