import { forecastDensity } from '../../../src/engine/forecast/density.js';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { forecastRisk } from '../../../src/engine/forecast/risk.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { formatDate } from '../../../src/engine/market/dates.js';
import { DayAhead } from '../../../src/engine/models/model.js';
import { chooseModel, MODELS } from '../../../src/engine/models/registry.js';
import { chiSquare } from '../../../src/engine/numerics/distributions/gamma.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, standardErrorOfMean, sum, variance } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';
import {
  DENSITY,
  distanceFromUniform,
  firstDays,
  marketSample,
  ownSimulation,
  predictLatest,
  problemOf,
  processAfter,
  RecordingEstimator,
  RISK,
  SETTINGS,
} from './samples.js';

const DAYS = 900;
const longer = marketSample({ days: DAYS + 30 });
const history = firstDays(longer, DAYS);
const roundTheClock = marketSample({ days: DAYS, seed: 2, series: { calendar: '24x7' } });
const announcements = {
  report: Array.from(longer.days.date.filter((_, row) => row % 21 === 0)).map(formatDate),
};
const short = { ...firstDays(history, 600), options: { ...history.options, announcements } };

const RESCALED = [0.01, 7].map((factor) => ({
  factor,
  sample: marketSample({ days: DAYS, adjust: (value) => factor * value }),
}));

const odd = (adjust) => marketSample({ days: 400, seed: 3, adjust });
const CONSTANT = odd(() => 0);
const AWKWARD = {
  'a peg that moves in rare ticks': odd((value) => 1e-4 * Math.round(value / 0.004)),
  'a coin that moves 40% in a day': odd((value, day, step) =>
    day % 97 === 10 && step === 40 ? -0.4 : 4 * value,
  ),
  'a crash on the last day': odd((value, day) => (day === 399 ? 25 * value - 0.005 : value)),
  'prices that froze two months ago': odd((value, day) => (day > 355 ? 0 : value)),
  'volatility that only grows': odd((value, day) => value * Math.exp((day - 300) / 80)),
};

/** The code of each refusal of an awkward sample, by sample and model. Every other pair must answer. */
const REFUSALS = { 'prices that froze two months ago': { 'realized-garch': 'fit_failed' } };

/** The models that cannot reread their own paths, and why. Any other must. */
const NOT_REFITTED = {
  ewma: 'It estimates nothing.',
  historical: 'It estimates nothing.',
  auto: 'Its paths do not feed its terms; auto/equations.test.ts recovers each of its parts.',
  'har-medrv-jump': 'A path has no intraday returns; bivariate.test.ts refits it on the jumps that it drew.',
  'har-medrv-jump-feedback': 'The same.',
};

/** Every way to change one option that has a few values. */
const variantsOf = ({ options }) => [
  {},
  ...options.flatMap(({ name, type, choices = [], default: usual }) =>
    (type === 'boolean' ? [true, false] : choices)
      .filter((value) => value !== usual)
      .map((value) => ({ [name]: value })),
  ),
];

function once<Value>(make: () => Value): () => Value {
  let value: Value;
  return () => (value ??= make());
}

function expectGradient({ problem, starts, values }, label: string) {
  const size = values.length;
  // Between the start and the optimum: inside the bounds, and where the gradient is not 0.
  const point = values.map((value, j) => 0.6 * value + 0.4 * starts[0][j]);
  const [gradient, unused] = [new Float64Array(size), new Float64Array(size)];
  const scores = new Float64Array(size * problem.observations);
  problem.evaluate(point, gradient, scores);
  for (let j = 0; j < size; j++) {
    let information = 0;
    for (let at = j; at < scores.length; at += size) information += scores[at] ** 2;
    const scale = Math.sqrt(information) || 1;
    const at = (step) => problem.evaluate(point.with(j, point[j] + step / scale), unused);
    const difference = (at(1e-5) - at(-1e-5)) / 2e-5;
    expectNear(
      gradient[j] / scale,
      difference,
      { rel: 1e-4, abs: 1e-4 },
      `${label} ${problem.parameters[j].name}`,
    );
  }
}

function expectSound(fit, sample) {
  const request = { horizons: [1, 10], paths: 400 };
  const risk = forecastRisk(fit, sample, { ...RISK, ...request, confidences: [0.975] });
  const moments = forecastVariance(fit, sample, { ...SETTINGS, ...request });
  const density = forecastDensity(fit, sample, { ...DENSITY, ...request, target: 'variance' });
  JSON.stringify([fit, risk, moments, density], (key, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${key} is ${value}`);
    return value;
  });
  for (const result of risk.results) expect(result.es).toBeGreaterThanOrEqual(result.var);
  for (const result of moments.results) expect(result.variance).toBeGreaterThan(0);
  if (risk.warnings.some(({ code }) => code !== 'noisy_shortfall' && code !== 'drift_lowers_risk')) return;
  const multiple = (risk.results[0].var + risk.results[0].expectedReturn) / moments.results[0].volatility;
  expect(multiple).toBeGreaterThan(0.5);
  expect(multiple).toBeLessThan(8);
}

function expectUniformPits(fitted, { history: simulated, expected }) {
  const forecaster = new Forecaster(fitted, simulated);
  const [pits, ratios] = [[] as number[], [] as number[]];
  for (let row = 1500; row < 2500; row++) {
    const [prediction] = forecaster.moveTo(row - 1).predict(SETTINGS).predictions;
    pits.push(prediction.returnDistribution().cdf(simulated.days.return[row]));
    ratios.push(Math.abs(Math.log((1e4 * prediction.moments().variance) / expected[row])));
  }
  expect(distanceFromUniform(pits)).toBeLessThan(2.2);
  // The filter must find the state that the path had, but for a regime that it cannot see.
  expect(mean(ratios)).toBeLessThan(0.05);
}

function expectRecovery(model, options, simulated) {
  const truth = new RecordingEstimator({ inference: false });
  model.fit(roundTheClock, truth, options);
  const refit = new RecordingEstimator();
  model.fit(simulated, refit, options);
  for (const part of refit.parts) {
    const known = truth.parts.find(({ name }) => name === part.name);
    expect(part.parameters.map(({ name }) => name)).toEqual(known?.parameters.map(({ name }) => name));
    const missed = part.parameters.filter(
      ({ value, standardError }, j) =>
        standardError !== null && Math.abs(value - known.parameters[j].value) > 4.5 * standardError,
    );
    const search = refit.searches.get(part.name);
    if (!search || missed.length === 0) {
      expect({ [part.name]: missed }).toEqual({ [part.name]: [] });
      continue;
    }
    // Standard errors mislead near a bound or on a ridge, and the likelihood ratio does not.
    const size = part.parameters.length;
    const atTruth = search.problem.evaluate(truth.searches.get(part.name).values, new Float64Array(size));
    expectNear(
      2 * (search.logLikelihood - atTruth),
      0,
      { abs: chiSquare(size).upperQuantile(1e-4) },
      part.name,
    );
  }
}

describe.each(MODELS.map((model) => [model.id, model] as const))('%s', (id, model) => {
  const choice = chooseModel(id, {});
  const fit = once(() => fitModel(choice, history, DAYS));

  test('converges, and its fit survives JSON', () => {
    expect(fit().converged).toBe(true);
    const stored = JSON.parse(JSON.stringify(fit()));
    const request = { ...RISK, horizons: [1, 3], paths: 200 };
    expect(forecastRisk(stored, history, request)).toEqual(forecastRisk(fit(), history, request));
  });

  test.each(variantsOf(model))(
    'has gradients that equal finite differences, and forecasts, with %j',
    (options) => {
      const settled = chooseModel(id, options);
      const estimator = new RecordingEstimator({ inference: false });
      const state = model.fit(short, estimator, settled.options);
      for (const [name, search] of estimator.searches) expectGradient(search, name);
      const dates = {
        from: formatDate(short.days.date[0]),
        asOf: formatDate(short.days.date[599]),
        days: 600,
      };
      expectSound({ ...settled, ...dates, parts: estimator.parts, warnings: [], state }, short);
    },
  );

  test('simulates the one-day distributions and moments that it states', () => {
    const [origin, walker] = [processAfter(fit(), history), processAfter(fit(), history)];
    const [random, day] = [new Random(5), new DayAhead()];
    day.date = history.calendar.nextTradingDay(history.days.date[DAYS - 1]);
    const draws = Array.from({ length: 10_000 }, () => {
      walker.copyFrom(origin);
      walker.expect(day);
      walker.simulate(day, random);
      return { return: day.return / 100, variance: day.realizedVariance / 1e4, jumped: Number(day.jumped) };
    });
    const [prediction] = predictLatest(fit(), history);
    const [moments, distribution, varianceDistribution] = [
      prediction.moments(),
      prediction.returnDistribution(),
      prediction.varianceDistribution(),
    ];
    const expectMean = (field, expected, rel = 0) => {
      const values = draws.map((draw) => draw[field]);
      expectNear(mean(values), expected, { rel, abs: 4 * standardErrorOfMean(values) }, field);
    };
    expectMean('return', distribution.mean);
    expectMean('variance', moments.variance, 0.01);
    if (moments.jumpProbability !== undefined) expectMean('jumped', moments.jumpProbability);
    expectNear(variance(draws.map((draw) => draw.return)), distribution.variance, { rel: 0.15 });
    expect(
      distanceFromUniform(draws.slice(0, 1500).map((draw) => distribution.cdf(draw.return))),
    ).toBeLessThan(2.2);
    if (varianceDistribution.variance === 0) return;
    expect(
      distanceFromUniform(draws.slice(0, 500).map((draw) => varianceDistribution.cdf(draw.variance))),
    ).toBeLessThan(2.2);
  });

  test('has densities that integrate to 1', () => {
    for (const target of ['return', 'variance']) {
      const request = { ...DENSITY, target, horizons: [1, 5], points: 601, paths: 300 };
      for (const { grid, standardDeviation } of forecastDensity(fit(), history, request).results) {
        expect(grid === null).toBe(standardDeviation === 0);
        if (!grid) continue;
        const { x, pdf, cdf } = grid;
        const area = sum(x.slice(1).map((right, i) => ((right - x[i]) * (pdf[i] + pdf[i + 1])) / 2));
        expectNear([area, cdf[0], cdf[600]], [0.999, 0.0005, 0.9995], { abs: 0.01 }, target);
        expect(cdf.every((value, i) => i === 0 || value >= cdf[i - 1])).toBe(true);
      }
    }
  });

  test('gives the same numbers on every route', () => {
    const request = { horizons: [1, 5], paths: 500 };
    const long = forecastRisk(fit(), history, { ...RISK, ...request }).results;
    const sold = forecastRisk(fit(), history, { ...RISK, ...request, side: 'short' }).results;
    const returns = forecastDensity(fit(), history, {
      ...DENSITY,
      ...request,
      quantiles: [0.01, 0.99],
    }).results;
    const variances = forecastDensity(fit(), history, { ...DENSITY, ...request, target: 'variance' }).results;
    forecastVariance(fit(), history, { ...SETTINGS, ...request }).results.forEach((forecast, i) => {
      const quantiles = returns[i].quantiles.map(({ value }) => value);
      expectNear(quantiles, [-long[i].var, sold[i].var], { rel: 1e-6 });
      expectNear(variances[i].mean, forecast.variance, { rel: 1e-6 });
      if (forecast.components)
        expectNear(sum(Object.values(forecast.components)), forecast.variance, { rel: 1e-6 });
      expect(long[i].es).toBeGreaterThan(long[i].var);
      expect(sold[i].es).toBeGreaterThan(sold[i].var);
    });
  });

  test('is reproduced by its seed, whichever other horizons are asked for', () => {
    const risk = (horizons, seed) =>
      forecastRisk(fit(), history, { ...RISK, horizons, seed, paths: 300 }).results;
    expect(risk([12, 1, 4], 7)[2]).toEqual(risk([4], 7)[0]);
    expect(risk([4], 8)[0].var).not.toBe(risk([4], 7)[0].var);
  });

  test('is not changed by later data', () => {
    const settings = { ...SETTINGS, horizons: [1, 4], paths: 300 };
    const read = (predictions) =>
      predictions.map((prediction) => [prediction.moments(), prediction.risk(0.99)]);
    for (const length of [DAYS, DAYS + 10]) {
      const forecaster = new Forecaster(fit(), longer).moveTo(length - 1);
      const alone = predictLatest(fit(), firstDays(longer, length), settings);
      expect(read(forecaster.predict(settings).predictions)).toEqual(read(alone));
    }
  });

  test('rescales its VaR with the returns', () => {
    const request = { ...RISK, horizons: [1, 5], paths: 300 };
    const usual = forecastRisk(fit(), history, request).results.map((result) => result.var);
    for (const { factor, sample } of RESCALED) {
      const { results } = forecastRisk(fitModel(choice, sample, DAYS, { inference: false }), sample, request);
      expectNear(results[0].var / factor, usual[0], { rel: 1e-4 });
      expectNear(results[1].var / factor, usual[1], { rel: 5e-3 });
    }
  });

  test('refuses a constant price and a short series', () => {
    expect(problemOf(() => fitModel(choice, CONSTANT, DAYS)).code).toBe('no_variation');
    const problem = problemOf(() => fitModel(choice, firstDays(history, 20), DAYS));
    expect(problem).toMatchObject({ kind: 'unprocessable', code: 'not_enough_days' });
    expect(problem.detail).toMatch(new RegExp(`20 .*${model.minimumDays}`));
  });

  test.each(Object.entries(AWKWARD))('gives a sound answer, or its known refusal, on %s', (name, sample) => {
    const answer = () => expectSound(fitModel(choice, sample, DAYS), sample);
    const code = REFUSALS[name]?.[id];
    if (code) expect(problemOf(answer)).toMatchObject({ kind: 'unprocessable', code });
    else answer();
  });

  test('walks a long path, on which its PITs are uniform and a refit recovers its parameters', () => {
    const fitted = fitModel(choice, roundTheClock, DAYS, { inference: false });
    const path = ownSimulation(fitted, roundTheClock, 2500, 11);
    expect(path.history.days.return.every(Number.isFinite)).toBe(true);
    if (id in NOT_REFITTED) return;
    expectUniformPits(fitted, path);
    expectRecovery(model, choice.options, path.history);
  });
});
