import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { pickHistory } from '../../../src/engine/forecast/usable-days.js';
import {
  fitWithMixedShocks,
  fitWithNormalShocks,
} from '../../../src/engine/models/bivariate/fit-equations.js';
import { dailyJumps, fitJumps, fitJumpSizes } from '../../../src/engine/models/bivariate/fit-jumps.js';
import { JumpDistribution, mixtureOf } from '../../../src/engine/models/bivariate/jump-distribution.js';
import { Estimator } from '../../../src/engine/models/estimator.js';
import { DayAhead } from '../../../src/engine/models/model.js';
import { chooseModel, findModel } from '../../../src/engine/models/registry.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { PathMixture } from '../../../src/engine/numerics/distributions/path-mixture.js';
import { kolmogorovSmirnov } from '../../../src/engine/numerics/kolmogorov-smirnov.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, meanSquare, sum } from '../../../src/engine/numerics/statistics.js';
import { detectJumps } from '../../../src/engine/realized/intraday-jumps.js';
import { simulatedHistory } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';
import { historyFrom, predictLatest, problemOf, processAfter } from './samples.js';

const estimatesOf = ({ parts }) =>
  Object.fromEntries(parts.flatMap((part) => part.parameters).map(({ name, value }) => [name, value]));

function expectRecovered({ parts }, truth) {
  const estimates = parts.flatMap((part) => part.parameters);
  for (const [name, known] of Object.entries(truth)) {
    const { value, standardError } = estimates.find((estimate) => estimate.name === name);
    expectNear(value, known, { abs: standardError === null ? 0.1 : 3.5 * standardError }, name);
  }
}

describe('the joint equations', () => {
  const TRUTH = { mu: 0.03, eta: 0.5, omega: -0.05, phi1: 0.25, phi2: 0.4, phi3: 0.27, gamma1: -0.1 };

  /** Equations 23 to 25, written out. The returns leave their jumps out. */
  function simulate(drawShock, gamma2 = 0) {
    const { mu, eta, omega, phi1, phi2, phi3, gamma1 } = TRUTH;
    const random = new Random(2);
    const [returns, logMeasures, jumps] = [0, 1, 2].map(() => new Float64Array(6000));
    let shock = 0;
    for (let t = 22; t < 6000; t++) {
      const past = (days) => mean(logMeasures.subarray(t - days, t));
      const leverage = gamma1 * Math.max(-5, Math.min(5, shock));
      const m =
        omega +
        phi1 * past(1) +
        phi2 * past(5) +
        phi3 * past(22) +
        leverage +
        gamma2 * Math.abs(jumps[t - 1]);
      shock = drawShock(random);
      returns[t] = mu + Math.exp(m / 2 + eta ** 2 / 4) * shock;
      logMeasures[t] = m + eta * random.normal();
      jumps[t] = random.uniform() < 0.08 ? random.normal() : 0;
    }
    return { returns, logMeasures, jumps: gamma2 ? jumps : undefined, coverage: 1 };
  }

  test('recover leverage and feedback', () => {
    const estimator = new Estimator();
    fitWithNormalShocks(
      estimator,
      simulate((random) => random.normal(), 0.3),
    );
    expectRecovered(estimator, { ...TRUTH, gamma2: 0.3 });
    expect(estimator.warnings).toEqual([]);
  });

  test('recover a mixture whose mean is not 0 and whose variance is not 1', () => {
    const estimator = new Estimator();
    const draw = (random) =>
      random.uniform() < 0.15 ? -0.5 + 2.2 * random.normal() : 0.2 + 1.1 * random.normal();
    fitWithMixedShocks(estimator, simulate(draw));
    expectRecovered(estimator, { ...TRUTH, alpha: 0.15, mu1: -0.5, sigma1: 2.2, mu2: 0.2, sigma2: 1.1 });
  });

  test.each([
    [2, 'too low'],
    [0.4, 'too high'],
  ])('warn when normal returns have %d times the volatility of the measure', (factor, words) => {
    const estimator = new Estimator();
    fitWithNormalShocks(
      estimator,
      simulate((random) => factor * random.normal()),
    );
    expect(estimator.warnings).toContainEqual({
      code: 'variance_mismatch',
      detail: expect.stringContaining(words),
    });
  });

  test('warn when a small excess in the variance of returns compounds in the long run', () => {
    const estimator = new Estimator();
    const sample = simulate((random) => 1.28 * random.normal());
    const { omega, phi1, phi2, phi3 } = fitWithNormalShocks(estimator, sample);
    expect(Math.exp(omega / (1 - phi1 - phi2 - phi3) - mean(sample.logMeasures))).toBeGreaterThan(2);
    expect(estimator.warnings).toContainEqual({
      code: 'not_stationary',
      detail: expect.stringContaining('far more'),
    });
  });
});

describe('jump sizes', () => {
  const DRAWS = {
    cauchy: (random) => Math.tan(Math.PI * (random.uniform() - 0.5)),
    laplace: (random) => random.exponential() - random.exponential(),
    normal: (random) => random.normal(),
    t: (random) => random.studentT(3) * Math.sqrt(3),
  };

  /** One day in five jumps, 60% of them down, by between 0.4 and 40. */
  function simulate(family, days = 10_000) {
    const random = new Random(4);
    const size = (location, scale) => {
      const value = (family === 't' ? 0 : location) + scale * DRAWS[family](random);
      return value > 0.4 && value < 40 ? value : size(location, scale);
    };
    return Float64Array.from({ length: days }, () => {
      if (random.uniform() > 0.2) return 0;
      return random.uniform() < 0.6 ? -size(1.2, 0.5) : size(0.9, 0.3);
    });
  }

  test.each([
    ['cauchy', 'Cauchy', 'Normal'],
    ['laplace', 'Laplace', 'T'],
    ['normal', 'Normal', 'Cauchy'],
    ['t', 'T', 'Normal'],
  ] as const)(
    'recover a %s distribution, which the Kolmogorov–Smirnov tests tell from others',
    (family, right, wrong) => {
      const estimator = new Estimator();
      fitJumps(estimator, simulate(family), family);
      const shape = family === 't' ? { nuA: 3, nuB: 3 } : { muA: -1.2, muB: 0.9 };
      expectRecovered(estimator, {
        p: 0.2,
        lambda: 0.6,
        a: -0.4,
        b: 0.4,
        sigmaA: 0.5,
        sigmaB: 0.3,
        ...shape,
      });
      const pValue = (distribution) =>
        estimator.parts.at(-1).diagnostics.find(({ name }) => name === `kolmogorovSmirnov${distribution}`)
          .pValue;
      expect(pValue(right)).toBeGreaterThan(0.1);
      expect(Math.max(pValue(wrong), pValue('SingleNormal'))).toBeLessThan(0.01);
    },
  );

  describe('under the Cauchy distribution', () => {
    const estimator = new Estimator();
    const daily = simulate('cauchy', 500);
    const seen = [...daily.filter((jump) => jump !== 0)];
    const { sizes, largest } = fitJumps(estimator, daily, 'cauchy');
    const distribution = new JumpDistribution(fitJumpSizes(new Estimator(), seen, 'cauchy'));
    const { lambda, a, b, muA, sigmaA, muB, sigmaB } = estimatesOf(estimator);
    const truncated = (x, from, to, location, scale) => {
      const angle = (value) => Math.atan((Math.min(to, Math.max(from, value)) - location) / scale);
      return (angle(x) - angle(from)) / (angle(to) - angle(from));
    };
    const cdf = (x) =>
      lambda * truncated(x, -2 * largest, a, muA, sigmaA) +
      (1 - lambda) * truncated(x, b, 2 * largest, muB, sigmaB);

    test('follow equation 18, cut off at twice the largest jump', () => {
      for (const x of [-2 * largest, -5, -1, 0, 0.7, 3, 2 * largest])
        expectNear(distribution.cdf(x), cdf(x), { abs: 5e-4 });
      const random = new Random(1);
      const draws = Array.from({ length: 20_000 }, () => distribution.draw(random));
      expect(kolmogorovSmirnov(draws, cdf).pValue).toBeGreaterThan(0.01);
    });

    test('have the mean square of the jumps seen, and can still exceed the largest', () => {
      const light = simulate('laplace', 2000);
      const jumps = [...light.filter((jump) => jump !== 0)];
      const fitted = fitJumps(new Estimator({ inference: false }), light, 'cauchy');
      const tapered = new JumpDistribution(fitted.sizes);
      const plain = new JumpDistribution(fitJumpSizes(new Estimator(), jumps, 'cauchy'));
      expect(plain.meanSquare).toBeGreaterThan(1.2 * meanSquare(jumps));
      expectNear(tapered.meanSquare, meanSquare(jumps), { rel: 1e-8 });
      expect(tapered.cdf(-fitted.largest)).toBeGreaterThan(1e-3);
      expect(new JumpDistribution(sizes).meanSquare).toBeLessThan(1.000001 * meanSquare(seen));
    });

    test('give the return the distribution of equation 26', () => {
      const returns = mixtureOf(distribution.addedTo({ weight: 1, mean: 0.05, deviation: 0.8 }, 0.1));
      const step = largest / 2000;
      const jumps = Array.from({ length: 8000 }, (_, i) => (i - 3999.5) * step);
      for (const x of [-8, -2.5, 0, 4]) {
        const normal = (jump) => standardNormal.cdf((x - 0.05 - jump) / 0.8);
        const withJump = sum(
          jumps.map((jump) => normal(jump) * (cdf(jump + step / 2) - cdf(jump - step / 2))),
        );
        expectNear(returns.cdf(x), 0.9 * normal(0) + 0.1 * withJump, { rel: 1e-3 });
      }
    });
  });

  test('share one distribution when one sign is rare or absent, and say so', () => {
    const estimator = new Estimator();
    const { sizes } = fitJumps(estimator, simulate('normal', 300).map(Math.abs), 'normal');
    expect(estimator.warnings).toEqual([
      { code: 'simpler_form', detail: expect.stringContaining('0 negative jumps') },
    ]);
    expect(new JumpDistribution(sizes).cdf(0)).toBe(0);
  });
});

describe('on intraday prices', () => {
  const history = simulatedHistory({ days: 1000, process: { jumpDeviation: 2 } });

  test("a window's jumps are those of the whole series, summed by day", () => {
    const rows = Array.from({ length: 400 }, (_, i) => 500 + i).filter((row) => row % 50 !== 0);
    const jumps = detectJumps(history);
    const expected = rows.map(
      (row) => 100 * sum(jumps.filter((jump) => jump.row === row).map(({ size }) => size)),
    );
    expectNear(dailyJumps(pickHistory(history, rows)), expected, { abs: 1e-12 });
  });

  test.each(['har-medrv-jump', 'har-medrv-jump-feedback'])('%s has calibrated one-day densities', (model) => {
    const fit = fitModel(chooseModel(model, { jumpSizes: 'normal' }), history, 1000);
    expect(fit.warnings).toEqual([]);
    const jumpDays = history.truth.filter(({ jumps }) => jumps.some(({ size }) => Math.abs(size) > 0.01));
    expectNear(estimatesOf(fit).p, jumpDays.length / 1000, { rel: 0.3 });

    const process = findModel(model).start(fit.state, history);
    const day = new DayAhead();
    const pits = history.days.return.map((outcome, row) => {
      process.expect(day);
      const pit = process.distributions(day).return.cdf(100 * outcome);
      process.observe(row);
      return pit;
    });
    expect(kolmogorovSmirnov(pits, (u) => u).pValue).toBeGreaterThan(0.01);
  });

  test.each([
    ['har-medrv-jump', 0],
    ['har-medrv-jump-feedback', 0.2],
  ])('%s is recovered from its own path', (model, gamma2) => {
    const fit = fitModel(chooseModel(model, { jumpSizes: 'normal' }), history, 1000, { inference: false });
    const { equations, coverage } = fit.state as any;
    equations.gamma2 = gamma2;
    const process = processAfter(fit, history);
    const [random, day] = [new Random(6), new DayAhead()];
    const [returns, logMeasures, jumps] = [0, 1, 2].map(() => new Float64Array(6000));
    for (let t = 0; t < 6000; t++) {
      process.expect(day);
      day.shockRank = random.uniform();
      process.simulate(day, random);
      jumps[t] = day.jumped
        ? day.return - day.location - day.scale * standardNormal.quantile(day.shockRank)
        : 0;
      returns[t] = day.return - jumps[t];
      logMeasures[t] = Math.log((day.realizedVariance - jumps[t] ** 2) / coverage);
    }
    const refit = new Estimator();
    fitJumps(refit, jumps, 'normal');
    fitWithNormalShocks(refit, { returns, logMeasures, coverage, jumps: gamma2 ? jumps : undefined });
    expectRecovered(refit, { ...estimatesOf(fit), ...(gamma2 && { gamma2 }) });
  });

  test('too few jumps give har-medrv-mn, and say so', () => {
    const calm = simulatedHistory({ days: 400, preset: 'no-jumps' });
    const [fit, nested] = ['har-medrv-jump-feedback', 'har-medrv-mn'].map((id) =>
      fitModel(chooseModel(id), calm, 400),
    );
    expect(fit.warnings).toEqual([
      { code: 'simpler_form', detail: expect.stringMatching(/needs 30.*har-medrv-mn/) },
    ]);
    expect(predictLatest(fit, calm)[0].risk(0.99)).toEqual(predictLatest(nested, calm)[0].risk(0.99));
  });

  test.each(['normal', 'mixture'])(
    'with %s errors, a later day’s density given σ is exact from any number of paths',
    (errors) => {
      const fit = fitModel(chooseModel('har-medrv-jump', { errors }), history, 1000, { inference: false });
      expect('alpha' in estimatesOf(fit)).toBe(errors === 'mixture');
      // With a constant σ, every day has the distribution of equation 26.
      Object.assign((fit.state as any).equations, { omega: 0, phi1: 0, phi2: 0, phi3: 0, gamma1: 0 });
      const [exact, later] = predictLatest(fit, history, { horizons: [1, 5], cumulative: false, paths: 3 });
      const read = (day) => [day.risk(0.99).var, day.risk(0.999).es, day.returnDistribution().pdf(-0.04)];
      expectNear(read(later), read(exact), { rel: 2e-3 });
    },
  );

  test('every path meets the whole range of jump sizes, however few the paths are', () => {
    const fit = fitModel(chooseModel('har-medrv-jump'), history, 1000, { inference: false });
    const { probability, sizes, largest } = (fit.state as any).jumps;
    const locations = Float64Array.of(-1, 0, 2, 0.5);
    const volatilities = Float64Array.of(0.5, 2, 1, 0.8);
    const found = new PathMixture(
      standardNormal,
      processAfter(fit, history).lastDayParts!(locations, volatilities),
    );
    // Equation 29: the mean over the paths of equation 26.
    const exact = mixtureOf(
      [...locations].flatMap((mean, path) =>
        new JumpDistribution(sizes).addedTo(
          { weight: 1 / 4, mean, deviation: volatilities[path] },
          probability,
        ),
      ),
    );
    for (const x of [-largest, -largest / 2, largest / 2])
      expectNear(found.pdf(x), exact.pdf(x), { rel: 0.03 });
  });

  test('a laxer test finds more jumps', () => {
    const [usual, lax] = [{}, { jumpSignificance: 0.5 }].map((options) =>
      estimatesOf(fitModel(chooseModel('har-medrv-jump', options), history, 1000, { inference: false })),
    );
    expect(lax.p).toBeGreaterThan(usual.p);
  });

  test('MedRV is staggered as the series’ bipower variation is', () => {
    const withMedRv = (medRv, bipower) => ({
      ...history,
      options: { ...history.options, bipower },
      days: { ...history.days, medRv },
    });
    const [staggered, copied, adjacent] = [
      withMedRv(history.days.medRv, 'staggered'),
      withMedRv(history.days.staggeredMedRv, 'adjacent'),
      withMedRv(history.days.medRv, 'adjacent'),
    ].map((series) => estimatesOf(fitModel(chooseModel('har-medrv-mn'), series, 400, { inference: false })));
    expect(staggered).toEqual(copied);
    expect(staggered.eta).not.toBe(adjacent.eta);
  });

  test('a MedRV that is mostly 0 is refused', () => {
    const rows = Array.from(history.days.rv, (rv, row) => ({
      rv,
      return: history.days.return[row],
      medRv: 0,
    }));
    const problem = problemOf(() => fitModel(chooseModel('har-medrv-mn'), historyFrom(rows), 1000));
    expect(problem).toMatchObject({ code: 'no_variation', detail: expect.stringContaining('medRv is 0') });
  });
});

test.each([6, 8, 9, 20])(
  'on the day after a peg breaks, the mixture gives a VaR at least as large as under the peg (seed %d)',
  (seed) => {
    const random = new Random(seed);
    let log = 0;
    const rows = Array.from({ length: 600 }, () => {
      log = 0.8 * log + (seed > 12 ? 0.04 : 0.1) * random.normal();
      const volatility = 2e-4 * Math.exp(log);
      return { return: volatility * random.normal(), rv: volatility ** 2 * Math.exp(0.3 * random.normal()) };
    });
    const history = historyFrom([...rows, { return: seed % 2 ? 0.15 : -0.15, rv: 0.0075 }]);
    const [tomorrow] = predictLatest(
      fitModel(chooseModel('har-rv-mn'), history, 601, { inference: false }),
      history,
    );
    for (const side of ['long', 'short'] as const) {
      expect(tomorrow.risk(0.99, side).var).toBeGreaterThan(2.326 * 2e-4);
      expect(tomorrow.risk(0.99, side).var).toBeLessThan(0.15);
    }
  },
);

describe('without convergence', () => {
  const history = simulatedHistory({ days: 700, process: { jumpDeviation: 2 } });
  const failing = (fails) =>
    new (class extends Estimator {
      override maximize(...call: Parameters<Estimator['maximize']>) {
        const estimation = super.maximize(...call);
        estimation.part.converged = !fails(call[1].parameters.map(({ name }) => name));
        return estimation;
      }
    })();
  const fitWith = (id, estimator) => findModel(id).fit(history, estimator, chooseModel(id).options);

  test.each([
    ['har-medrv-mn', 'har-rv-g', 'alpha'],
    ['har-medrv-jump', 'har-medrv-mn', 'sigmaB'],
  ])('%s gives %s, and says so', (id, simpler, parameter) => {
    const estimator = failing((names) => names.includes(parameter));
    expect(fitWith(id, estimator)).toEqual(fitWith(simpler, new Estimator()));
    expect(estimator.parts).toHaveLength(1);
    expect(estimator.warnings).toEqual([
      { code: 'simpler_form', detail: expect.stringMatching(new RegExp(`converge.*${simpler}`)) },
    ]);
  });

  test.each(['har-rv-mn', 'realized-garch'])('%s is refused when nothing converges', (id) => {
    expect(
      problemOf(() =>
        fitWith(
          id,
          failing(() => true),
        ),
      ).code,
    ).toBe('fit_failed');
  });
});
