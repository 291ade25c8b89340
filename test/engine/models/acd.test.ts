import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { weekdayOf } from '../../../src/engine/market/dates.js';
import { fitAcd } from '../../../src/engine/models/acd/fit-acd.js';
import { AcdLikelihood } from '../../../src/engine/models/acd/likelihood.js';
import { AcdRecursion } from '../../../src/engine/models/acd/recursion.js';
import { Estimator } from '../../../src/engine/models/estimator.js';
import { DayAhead } from '../../../src/engine/models/model.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { blankDay } from '../../../src/engine/realized/day.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';
import { expectComponentDistributions, plantJumps, hessianErrors, withJumps } from './estimation.js';
import { historyFrom, marketSample, predictLatest, processAfter } from './samples.js';

const { cases, data } = reference('acd');
const durations = Float64Array.from(data.durations.x);
const history = marketSample({ days: 600, adjust: plantJumps });

test.each(cases.map((each) => [each.name, each]))(
  'an ACD with %s errors matches ACDm',
  (errors, each: any) => {
    const estimator = new Estimator();
    const acd = fitAcd(estimator, 'acd', durations, errors, 1e-12);
    const [{ parameters, logLikelihood }] = estimator.parts;
    const values = parameters.map(({ value }) => value);
    const named = (list) =>
      Object.fromEntries(Object.keys(each.expected.params).map((key, j) => [key, list[j]]));
    const recursion = new AcdRecursion(acd);
    const psi = durations.map((value) => [recursion.mean, recursion.observe(value)][0]);
    expectCase(each, {
      params: named(values),
      logLik: logLikelihood,
      se: named(hessianErrors(new AcdLikelihood(durations, errors), values)),
      firstPsi: psi[0],
      lastPsi: psi.at(-1),
      forecast: recursion.means(5),
    });
    expect(estimator.warnings).toEqual([]);
    // The series has Burr errors, under which robust errors and the Hessian's agree.
    const robust = named(parameters.map(({ standardError }) => standardError));
    if (errors === 'burr') expectNear(robust, each.expected.se, { rel: 0.2 });
  },
);

test('a Burr keeps a finite variance on values whose tail has none', () => {
  const random = new Random(1);
  const values = Float64Array.from({ length: 800 }, () => (1 / random.uniform() - 1) ** (1 / 1.2));
  const { shapes } = fitAcd(new Estimator(), 'acd', values, 'burr', 1e-9);
  expectNear(shapes[0] / shapes[1], 2.05, { abs: 1e-6 });
});

test('a series that only grows reverts to at most twice its mean, and says so', () => {
  const random = new Random(2);
  const values = Float64Array.from({ length: 500 }, (_, t) => (Math.exp(t / 100) * random.gamma(8)) / 8);
  const estimator = new Estimator();
  const { delta, alpha, beta } = fitAcd(estimator, 'acd', values, 'burr', 1e-9);
  expect(alpha + beta).toBeLessThan(1);
  expect(delta / (1 - alpha - beta)).toBeLessThan(2.001 * mean(values));
  expect(estimator.warnings.map(({ code }) => code)).toEqual(['not_stationary']);
});

test('a constant series is forecast as that constant', () => {
  const estimator = new Estimator();
  const distribution = new AcdRecursion(
    fitAcd(estimator, 'acd', new Float64Array(300).fill(3), 'burr', 1e-9),
  ).distribution();
  expectNear([distribution.mean, distribution.quantile(0.01), distribution.quantile(0.99)], [3, 3, 3], {
    rel: 1e-3,
  });
  expect(estimator.warnings).toMatchObject([{ code: 'simpler_form' }]);
});

test('a Burr that does not converge gives way to a Weibull, and says so', () => {
  class BurrFails extends Estimator {
    override maximize(...call: Parameters<Estimator['maximize']>) {
      const estimation = super.maximize(...call);
      return { ...estimation, converged: estimation.values.length < 5 };
    }
  }
  const estimator = new BurrFails();
  expect(fitAcd(estimator, 'acd', durations, 'burr', 1e-12).errors).toBe('weibull');
  expect(estimator.parts).toHaveLength(1);
  expect(estimator.warnings).toEqual([
    { code: 'simpler_form', detail: expect.stringMatching(/converge.*Weibull/) },
  ]);
});

describe('accacj', () => {
  const choice = chooseModel('accacj');

  test('draws C and jump sizes from the distributions that it states', () => {
    expectComponentDistributions(fitModel(choice, history, 600), history);
  });

  test('has the exact mean variance at a long horizon, however few the paths', () => {
    const fit = fitModel(choice, history, 600, { inference: false });
    const state = structuredClone(fit.state) as any;
    // Tails under which a simulated mean is far too low, and a constant hazard, which gives the jumps a closed form.
    const wild = { delta: 0.01, alpha: 0.6, beta: 0.39, shapes: [2.1, 1] };
    Object.assign(state.variance.continuous, wild);
    Object.assign(state.variance.sizes, wild);
    Object.assign(state.variance.hazard, { form: 'constant', frequency: 0.2 });
    const settings = { horizons: [1, 100], cumulative: false, paths: 200 };
    const [first, last] = predictLatest({ ...fit, state }, history, settings).map(
      (prediction) => prediction.moments().components!,
    );
    // Both recursions revert to 1: C by 0.99 a day, and the sizes by 0.99 a jump.
    expectNear(1e4 * last.continuous, 1 + (1e4 * first.continuous - 1) * 0.99 ** 99, { rel: 1e-9 });
    expectNear(1e4 * last.jump, 0.2 + (1e4 * first.jump - 0.2) * (0.8 + 0.2 * 0.99) ** 99, { rel: 0.01 });
  });

  test("draws a night in proportion to its own path's variance", () => {
    const fit = fitModel(choice, history, 600, { inference: false });
    const { nightScale } = (fit.state as any).variance;
    const [walker, random, ahead] = [processAfter(fit, history), new Random(1), new DayAhead()];
    const surprises = Array.from({ length: 3000 }, () => {
      const day = blankDay(0);
      walker.expect(ahead);
      const night = ahead.variance * (1 - 1 / nightScale);
      walker.simulate(ahead, random);
      walker.writeMeasures!(day);
      return ((ahead.realizedVariance - 1e4 * day.rv) / night).toFixed(6);
    });
    // Each is then one of the window's.
    expect(new Set(surprises).size).toBeLessThan(610);
  });

  test.each([0, 10])('with %i jumps takes their frequency and mean size', (jumps) => {
    const sample = withJumps(history, jumps, 4e-5);
    const fit = fitModel(choice, sample, 600);
    const { jumpProbability, components } = predictLatest(fit, sample)[0].moments();
    expectNear([jumpProbability, components!.jump], [jumps / 600, (4e-5 * jumps) / 600], { rel: 1e-9 });
    expect(fit.warnings.filter(({ code }) => code === 'simpler_form')).toHaveLength(2);
  });
});

test('the hazard recovers the effects of Mondays and of the day before’s jump and continuous variation', () => {
  const random = new Random(12);
  const calendar = historyFrom(new Array(8000).fill({})).days.date;
  let [jump, continuous] = [0, 1];
  const rows = Array.from(calendar, (date) => {
    const duration = 3 - 1.2 * Number(weekdayOf(date) === 1) + 4 * jump + 1.5 * continuous;
    jump = random.uniform() < 1 / duration ? 0.5 * random.exponential() : 0;
    continuous = random.gamma(3) / 3;
    return { continuous: continuous / 1e4, jump: jump / 1e4, rv: (continuous + jump) / 1e4 };
  });
  const series = historyFrom(rows);
  const options = {
    weekdays: true,
    laggedJump: true,
    laggedContinuous: true,
    errors: 'exponential',
    jumpErrors: 'exponential',
  };
  const fit = fitModel(chooseModel('accacj', options), series, 8000);
  const { parameters } = fit.parts.find(({ name }) => name === 'ach')!;
  const unit = 1e4 * mean(series.days.rv);
  for (const [name, truth] of Object.entries({
    deltaMon: -1.2,
    deltaTue: 0,
    deltaJump: 4 * unit,
    deltaContinuous: 1.5 * unit,
  })) {
    const { value, standardError } = parameters.find((one) => one.name === name)!;
    expectNear(value, truth, { abs: 3 * standardError! }, name);
  }
  for (const [lastJump, lastContinuous] of [
    [0, 0.2],
    [1, 2],
  ]) {
    const later = historyFrom([
      ...rows,
      { jump: lastJump / 1e4, continuous: lastContinuous / 1e4, rv: (lastJump + lastContinuous) / 1e4 },
    ]);
    const monday = Number(weekdayOf(later.calendar.nextTradingDay(later.days.date[8000])) === 1);
    const truth = 1 / (3 - 1.2 * monday + 4 * lastJump + 1.5 * lastContinuous);
    expectNear(predictLatest(fit, later)[0].moments().jumpProbability, truth, { rel: 0.2 });
  }
});
