import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { formatDate, weekdayOf } from '../../../src/engine/market/dates.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';
import {
  distanceFromUniform,
  firstDays,
  historyFrom,
  marketSample,
  predictLatest,
  problemOf,
  SETTINGS,
} from './samples.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';

/** The S&P 500 columns of Tables 3 to 6 in Andersen, Bollerslev and Huang (2007). */
// prettier-ignore
const PAPER = {
  continuous: {
    beta0: -0.097, betaCD: 0.331, betaCW: 0.369, betaCM: 0.252, betaJD: -0.087, betaJW: -0.081, betaJM: -0.175,
    omega: 0.049, alpha: 0.111, alpha2: -0.024, beta: 0.72, nu: 7.696,
  },
  hazard: { omega: 0.227, alpha: 0.038, beta: 0.942 },
  jumpSize: {
    beta0: -1.299, betaCD: 0.172, betaCW: 0.44, betaCM: 0.343, omega: 0.068, alpha: 0.039, beta: 0.866, nu: 3.265,
  },
  overnight: { mu: 0.015, omega: -0.001, alpha: 0.044, beta: 0.806, betaC: 0.045, nu: 4.944 },
};

const datesOf = (length: number) => historyFrom(Array.from({ length }, () => ({}))).days.date;

/** Equations 13, 14, 17, 19, 20 and 22, written out plainly. The hooks put other forms in their place. */
function simulatePaper(length: number, seed: number, hooks: any = {}) {
  const { continuous: c, hazard: a, jumpSize: s, overnight: n } = PAPER;
  const random = new Random(seed);
  const [C, J] = [Array(22).fill(0.4), Array(22).fill(0)];
  const last = (values: number[], days: number) => mean(values.slice(-days));
  let [hC, eC, olderC, hS, eS, hN, eN, fell] = [0.25, 0, 0, 0.7, 0, 0.1, 0, false];
  let [psi, since, duration, size] = [11.35, 0, 11, 0.2];
  const rows = Array.from({ length }, (_, row) => {
    const [day, week, month] = [1, 5, 22].map((days) => Math.log(last(C, days)));
    const jumps = [1, 5, 22].map((days) => Math.log(1 + last(J, days)));
    const effect = hooks.nightEffect?.(fell) ?? n.betaC;
    hN = Math.max(1e-4, n.omega + n.alpha * eN ** 2 + n.beta * hN + effect * C.at(-1));
    eN = Math.sqrt(hN) * random.studentT(n.nu);
    hC = c.omega + c.alpha * eC ** 2 + c.alpha2 * olderC ** 2 + c.beta * hC;
    [olderC, eC] = [eC, Math.sqrt(hC) * random.studentT(c.nu)];
    const fromJumps = c.betaJD * jumps[0] + c.betaJW * jumps[1] + c.betaJM * jumps[2];
    C.push(Math.exp(c.beta0 + c.betaCD * day + c.betaCW * week + c.betaCM * month + fromJumps + eC));
    const jumped = random.uniform() < 1 / (hooks.duration?.({ row, since, duration }) ?? psi);
    since++;
    if (jumped) {
      hS = s.omega + s.alpha * eS ** 2 + s.beta * hS;
      eS = Math.sqrt(hS) * random.studentT(s.nu);
      const fromSize = (hooks.sizeEffect ?? 0) * Math.log(size);
      size = Math.exp(s.beta0 + s.betaCD * day + s.betaCW * week + s.betaCM * month + fromSize + eS);
      [psi, duration, since] = [a.omega + a.alpha * since + a.beta * psi, since, 0];
    }
    J.push(jumped ? size : 0);
    const [continuous, jump, overnightReturn] = [C.at(-1) / 1e4, J.at(-1) / 1e4, (n.mu + eN) / 100];
    const intradayReturn = Math.sqrt(continuous + jump) * random.normal();
    fell = intradayReturn < 0;
    return {
      continuous,
      jump,
      rv: continuous + jump,
      overnightReturn,
      intradayReturn,
      return: intradayReturn + overnightReturn,
    };
  });
  return historyFrom(rows);
}

const fitted = (history, options = {}) =>
  fitModel(chooseModel('har-cjn', { unit: 1, ...options }), history, 1e5);
const partOf = (fit, name: string) => fit.parts.find((part) => part.name === name);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** Within 3.5 standard errors. One that is at its bound has none, and must be within the paper's. */
function expectRecovered(fit, name: string, truth: Record<string, number>) {
  expect(partOf(fit, name).converged).toBe(true);
  for (const [parameter, value] of Object.entries(truth)) {
    const estimate = partOf(fit, name).parameters.find((candidate) => candidate.name === parameter);
    expectNear(
      estimate.value,
      value,
      { abs: 3.5 * (estimate.standardError ?? 0.001) },
      `${name} ${parameter}`,
    );
  }
}

describe("on 20,000 days simulated from the paper's estimates", () => {
  const history = simulatePaper(20_000, 1);
  const fit = fitted(history);

  test.each(Object.entries(PAPER))('recovers the part %s', (name, truth) =>
    expectRecovered(fit, name, truth),
  );

  test('has uniform PITs of C and of jump sizes, and a fair probability of jumps', () => {
    const forecaster = new Forecaster(fit, history);
    const { continuous, jump } = history.days;
    const [ofC, ofSize, probabilities] = [[], [], []] as number[][];
    for (let row = 100; row < 5100; row++) {
      const [prediction] = forecaster.moveTo(row - 1).predict(SETTINGS).predictions;
      ofC.push(prediction.componentDistribution('continuous')!.cdf(continuous[row]));
      if (jump[row] > 0) ofSize.push(prediction.componentDistribution('jumpSize')!.cdf(jump[row]));
      probabilities.push(prediction.moments().jumpProbability!);
    }
    expect(Math.max(distanceFromUniform(ofC), distanceFromUniform(ofSize))).toBeLessThan(2.2);
    expectNear(mean(probabilities), ofSize.length / 5000, { abs: 0.012 });
  });
});

test('finds the effects of weekdays and announcements on the hazard', () => {
  const dates = datesOf(8100);
  const reports = dates.filter((_, row) => row % 21 === 20);
  const logWait = (row) => Math.log1p(reports[Math.floor(row / 21)] - dates[row]);
  const duration = ({ row }) => 2 + 3 * Number(weekdayOf(dates[row]) === 3) + 1.2 * logWait(row);
  const history = simulatePaper(8000, 2, { duration });
  const listing = (listed) => ({
    ...history,
    options: { ...history.options, announcements: { cpi: Array.from(listed, formatDate) } },
  });
  const fit = fitted(listing(reports), { weekdays: true, announcements: true });
  expectRecovered(fit, 'hazard', { deltaMon: 0, deltaTue: 0, deltaWed: 3, deltaThu: 0, 'delta(cpi)': 1.2 });

  const forecaster = new Forecaster(fit, listing(reports));
  for (let row = 7970; row < 8000; row++) {
    const { jumpProbability } = forecaster
      .moveTo(row - 1)
      .predict(SETTINGS)
      .predictions[0].moments();
    expectNear(jumpProbability, 1 / duration({ row }), { rel: 0.25 });
  }
  expect(codes(forecastVariance(fit, listing(reports.subarray(0, 300)), SETTINGS))).toContain(
    'announcements_missing',
  );
  expect(problemOf(() => fitted(history, { announcements: true })).code).toBe('missing_field');
});

test("recovers Liao's hazard and the persistence of jump sizes", () => {
  const truth = { omega: 0.41, alpha: 0.1, beta: 0.62, delta: 0.13 };
  let psi = 3;
  const duration = (state) =>
    (psi = truth.omega + truth.alpha * state.duration + truth.beta * psi + truth.delta * state.since);
  const history = simulatePaper(6000, 3, { duration, sizeEffect: 0.25 });
  const fit = fitted(history, { errors: 'garch11', hazard: 'days-since-jump', jumpSizes: 'past-jumps' });
  expectRecovered(fit, 'hazard', truth);
  expectRecovered(fit, 'jumpSize', { betaSD: 0.25, betaSW: 0, betaSM: 0, lambda: 0, gamma: 0 });
});

test("Liao's hazard does not make a jump certain in a spell longer than any that it was fitted on", () => {
  // The hazard rises through each spell of the window, and then the jumps stop.
  const history = simulatePaper(700, 3, {
    duration: ({ row, since }) => (row < 600 ? Math.max(1.5, 12 - since) : Infinity),
  });
  const fit = fitModel(chooseModel('har-cjn', { hazard: 'days-since-jump' }), firstDays(history, 600), 600);
  const frequency = history.days.jump.filter((jump) => jump > 0).length / 600;
  expect(predictLatest(fit, history)[0].moments().jumpProbability).toBeLessThan(1.5 * frequency);
});

test("the night's Wald test finds asymmetry only where there is some", () => {
  const wald = (fit) =>
    partOf(fit, 'overnight').diagnostics.find(({ name }) => name === 'waldAsymmetry').pValue;
  const options = { night: 'unrestricted', errors: 'homoskedastic' };
  expect(wald(fitted(simulatePaper(4000, 4), options))).toBeGreaterThan(0.01);
  const fit = fitted(simulatePaper(4000, 4, { nightEffect: (fell) => (fell ? 0.09 : 0.02) }), options);
  expect(wald(fit)).toBeLessThan(0.001);
  expectRecovered(fit, 'overnight', { betaCP: 0.02, betaCN: 0.09 });
  expectRecovered(fit, 'continuous', { betaCD: 0.331, betaCW: 0.369, betaCM: 0.252 });
});

test.each([0, 1, 12])('with %d jumps, holds their probability constant and says so', (jumps) => {
  const history = simulatePaper(600, 5, {
    duration: ({ row }) => (row % 40 === 39 && row < 40 * jumps ? 1 : Infinity),
  });
  const fit = fitted(history);
  expect(codes(fit)).toContain('simpler_form');
  const [one, ten] = forecastVariance(fit, history, { ...SETTINGS, horizons: [1, 10] }).results;
  expectNear(one.jumpProbability, jumps / 600, { rel: 1e-12 });
  expectNear(ten.jumpProbability, 1 - (1 - jumps / 600) ** 10, { rel: 0.12, abs: 0.005 * Math.sign(jumps) });
  expect(one.components!.jump > 0).toBe(jumps > 0);
});

test.each([{ calendar: '24x7' }, { calendar: 'XNYS', returns: 'open-to-close' }])(
  'has no night on %j',
  (series) => {
    const history = marketSample({ days: 400, series });
    const fit = fitted(history);
    expect(partOf(fit, 'overnight')).toBeUndefined();
    expect(predictLatest(fit, history)[0].moments().components!.overnight).toBe(0);
  },
);

test('holds the night constant when the open is mostly stale', () => {
  const stale = marketSample({
    days: 401,
    adjust: (value, day, step) => (step < 0 && day % 4 > 0 ? 0 : value),
  });
  const fit = fitted(stale);
  expect(codes(fit)).toContain('simpler_form');
  const squares = stale.days.overnightReturn.subarray(1).map((night) => night ** 2);
  expectNear(predictLatest(fit, stale)[0].moments().components!.overnight, mean(squares), { rel: 1e-9 });
});
