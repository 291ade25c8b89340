import { standardNormal } from '../../numerics/distributions/normal.js';
import { kolmogorovSmirnov } from '../../numerics/kolmogorov-smirnov.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { maximum, mean, meanSquare, minimum, standardDeviation } from '../../numerics/statistics.js';
import type { History } from '../../realized/history.js';
import { detectJumps } from '../../realized/intraday-jumps.js';
import { count } from '../../wording.js';
import { estimate, Estimator } from '../estimator.js';
import type { Diagnostic, Estimate } from '../fit.js';
import { PERCENT } from '../model.js';
import { JumpDistribution, type JumpSizes, taper } from './jump-distribution.js';
import { SIZE_FAMILIES, type SizeCells, type SizeFamily, SizeLikelihood } from './size-likelihood.js';

/** Days jump independently of each other, and of the rest of the model. */
export interface JumpPart {
  /** p. */
  probability: number;
  sizes: JumpSizes;
  /** The window's largest |J|. */
  largest: number;
}

/** With fewer jumps than this of either sign, both signs share one distribution of size. */
const LEAST_OF_A_SIGN = 10;

/** 1_t J_t: for each day, the sum of its flagged returns, in percent. */
export function dailyJumps(history: History, significance?: number): Float64Array {
  const { days, whole = history } = history;
  const byDate = new Map<number, number>();
  for (const { row, size } of detectJumps(whole, firstAtLeast(whole.days.date, days.date[0]), significance)) {
    const date = whole.days.date[row];
    byDate.set(date, (byDate.get(date) ?? 0) + size * PERCENT);
  }
  return days.date.map((date) => byDate.get(date) ?? 0);
}

/**
 * Fits f_J to signed jumps, truncated at twice the largest: a Cauchy distribution would otherwise have no mean and no
 * ES.
 */
export function fitJumpSizes(estimator: Estimator, jumps: readonly number[], family: SizeFamily): JumpSizes {
  const negative = jumps.filter((jump) => jump < 0).map(Math.abs);
  const positive = jumps.filter((jump) => jump > 0);
  const cap = 2 * maximum(jumps.map(Math.abs));
  const fitSide = (name: string, sizes: number[], side: 'A' | 'B' | ''): SizeCells => {
    const likelihood = new SizeLikelihood(sizes, cap, family, side);
    const { values, part } = estimator.maximize(name, likelihood, likelihood.starts);
    const [location] = part.parameters;
    if (family !== 't' && side === 'A') location.value = 0 - location.value;
    // The curvature at the Laplace distribution's peak says nothing about the precision of its location.
    if (family === 'laplace') location.standardError = null;
    return likelihood.cells(values);
  };

  const negativeShare = negative.length / jumps.length;
  if (Math.min(negative.length, positive.length) >= LEAST_OF_A_SIGN) {
    return {
      negativeShare,
      negative: fitSide('negativeJumps', negative, 'A'),
      positive: fitSide('positiveJumps', positive, 'B'),
    };
  }
  const detail = `The window has ${count(negative.length, 'negative jump')} and ${count(positive.length, 'positive jump')}. A distribution of size for each sign needs ${LEAST_OF_A_SIGN} of each, so they share one.`;
  estimator.warn('simpler_form', detail);
  const shared = fitSide('jumpSizes', [...negative, ...positive], '');
  return { negativeShare, negative: shared, positive: shared };
}

/** Holds each sign's sizes to the mean square of the jumps that they were fitted to. */
function tapered(sizes: JumpSizes, jumps: readonly number[]): JumpSizes {
  const shared = sizes.negative === sizes.positive;
  const ofSign = (cells: SizeCells, sign: number): SizeCells =>
    taper(cells, meanSquare(jumps.filter((jump) => shared || sign * jump > 0)));
  return { ...sizes, negative: ofSign(sizes.negative, -1), positive: ofSign(sizes.positive, 1) };
}

/** The Kolmogorov–Smirnov test of each family, and of a single normal distribution. */
function testFamilies(jumps: readonly number[]): Diagnostic[] {
  const [centre, spread] = [mean(jumps), standardDeviation(jumps)];
  const tests = SIZE_FAMILIES.map((family) => {
    const distribution = new JumpDistribution(
      fitJumpSizes(new Estimator({ inference: false }), jumps, family),
    );
    const name = `kolmogorovSmirnov${family[0].toUpperCase()}${family.slice(1)}`;
    return { name, ...kolmogorovSmirnov(jumps, (x) => distribution.cdf(x)) };
  });
  const single = kolmogorovSmirnov(jumps, (x) =>
    spread > 0 ? standardNormal.cdf((x - centre) / spread) : 0.5,
  );
  return [...tests, { name: 'kolmogorovSmirnovSingleNormal', ...single }];
}

function proportion(name: string, share: number, trials: number): Estimate {
  return estimate(name, share, Math.sqrt((share * (1 - share)) / trials));
}

/** Of `trials` independent events, of which the given share happened. */
function bernoulliLogLikelihood(share: number, trials: number): number {
  return share > 0 && share < 1 ? trials * (share * Math.log(share) + (1 - share) * Math.log1p(-share)) : 0;
}

/** `daily` is 0 on a day without a jump. */
export function fitJumps(estimator: Estimator, daily: Float64Array, family: SizeFamily): JumpPart {
  const jumps = Array.from(daily).filter((jump) => jump !== 0);
  const probability = jumps.length / daily.length;
  const sizes = tapered(fitJumpSizes(estimator, jumps, family), jumps);
  const estimates = [
    proportion('p', probability, daily.length),
    proportion('lambda', sizes.negativeShare, jumps.length),
    estimate('a', -minimum(sizes.negative.edges)),
    estimate('b', minimum(sizes.positive.edges)),
  ];
  const logLikelihood =
    bernoulliLogLikelihood(probability, daily.length) +
    bernoulliLogLikelihood(sizes.negativeShare, jumps.length);
  const part = estimator.record('jumps', estimates, daily.length, logLikelihood);
  if (estimator.inference) part.diagnostics.push(...testFamilies(jumps));
  return { probability, sizes, largest: maximum(jumps.map(Math.abs)) };
}
