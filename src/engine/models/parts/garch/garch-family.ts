import { mean, variance } from '../../../numerics/statistics.js';
import type { Estimation, Estimator } from '../../estimator.js';
import type { ModelDescription } from '../../fit.js';
import { inPercent, type Model } from '../../model.js';
import { ERROR_FAMILIES, type ErrorName } from '../errors/error-distribution.js';
import type { FittedErrors } from '../errors/error-family.js';
import { fitVariance } from './fit-garch.js';
import { GarchProcess } from './garch-process.js';
import type { VarianceRecursion, VarianceState } from './recursion.js';
import { VarianceLikelihood } from './variance-likelihood.js';

/** What a member of the family sees of its fit. */
export interface FittedRecursion {
  estimator: Estimator;
  estimation: Estimation;
  /** The recursion's own values. */
  values: Float64Array;
  backcast: number;
  errors: FittedErrors;
  /** The window's standardized residuals. */
  shocks: () => Float64Array;
}

/** What sets one model of the GARCH family apart from the others. */
export interface FamilyMember<Coefficients> extends Pick<ModelDescription, 'id' | 'summary' | 'reference'> {
  /** `backcast` is the window's variance, which stands for the time before it. */
  likelihood(returns: Float64Array, errors: ErrorName, backcast: number): VarianceLikelihood;
  /** Gives the coefficients as plain data, and raises any warnings about them. */
  settle(fit: FittedRecursion): Coefficients;
  start(coefficients: Coefficients): VarianceState;
}

/** The likelihood of a member that has no fused kernel. */
export function likelihoodOf(
  recursion: (backcast: number, days: number) => VarianceRecursion,
): FamilyMember<unknown>['likelihood'] {
  return (outcomes, errors, backcast) =>
    new VarianceLikelihood({ outcomes }, recursion(backcast, outcomes.length), ERROR_FAMILIES[errors]);
}

export interface FamilyFit<Coefficients> extends FittedErrors {
  mean: number[];
  garch: Coefficients;
}

/**
 * Makes a model of daily returns from a variance recursion, with a constant mean and a choice of errors. Empirical
 * errors give filtered historical simulation (Barone-Adesi, Giannopoulos and Vosper 1999): the recursion is fitted by
 * the normal likelihood, which is consistent under any errors, and its standardized residuals are the distribution.
 */
export function garchFamilyModel<Coefficients>(
  member: FamilyMember<Coefficients>,
): Model<FamilyFit<Coefficients>> {
  const { id, summary, reference } = member;
  return {
    id,
    summary,
    reference,
    needs: ['return'],
    minimumDays: 250,
    options: [
      {
        name: 'errors',
        type: 'string',
        summary: 'The distribution of the errors. empirical gives filtered historical simulation.',
        default: 't',
        choices: [...Object.keys(ERROR_FAMILIES), 'empirical'],
      },
    ],
    fit({ days }, estimator, options) {
      const outcomes = inPercent(days.return);
      const backcast = variance(outcomes);
      const family = options.errors === 'empirical' ? 'normal' : (options.errors as ErrorName);
      const likelihood = member.likelihood(outcomes, family, backcast);
      const estimation = fitVariance(estimator, id, likelihood, [mean(outcomes)]);
      const fitted = likelihood.split(estimation.values);
      const shocks = (): Float64Array => likelihood.filterAt(estimation.values).shocks;
      const errors = likelihood.family.fitted(fitted.family);
      if (options.errors === 'empirical') errors.residuals = [...shocks()];
      const garch = member.settle({
        estimator,
        estimation,
        values: fitted.recursion,
        backcast,
        errors,
        shocks,
      });
      return { mean: [...fitted.mean], garch, ...errors };
    },
    start: (fitted, history) => new GarchProcess(fitted, member.start(fitted.garch), history),
  };
}
