import type { ModelDescription } from './fit.js';
import type { Model } from './model.js';
import { errorDistribution } from './parts/errors/error-distribution.js';
import { LONG_RUN_LIMIT } from './parts/fitting/long-run-mean.js';
import { checkStationary } from './parts/fitting/stationarity.js';
import { type FamilyFit, type FittedRecursion, garchFamilyModel } from './parts/garch/garch-family.js';
import { GarchLikelihood } from './parts/garch/garch-likelihood.js';
import { GarchRecursion } from './parts/garch/garch-recursion.js';
import { type GarchCoefficients, GarchVariance, persistenceUnder } from './parts/garch/garch-variance.js';

/** Warns when forecasts head for ω/(1 − persistence), and that is far above the window's variance. */
function checkLongRunVariance(
  { estimator, estimation, errors }: FittedRecursion,
  garch: GarchCoefficients,
): void {
  const { name } = estimation.part;
  const persistence = persistenceUnder(garch, errorDistribution(errors));
  checkStationary(estimator, name, persistence);
  const multiple = garch.omega / (1 - persistence) / garch.backcast;
  if (multiple <= LONG_RUN_LIMIT) return;
  estimator.warn(
    'not_stationary',
    `The part "${name}" has a persistence of ${persistence.toFixed(3)}, and its forecasts climb toward ` +
      `${multiple.toFixed(1)} times the window's variance. Distrust long horizons, or use a model of realized variance.`,
  );
}

function garchModel(
  form: 'garch11' | 'gjr',
  description: Pick<ModelDescription, 'id' | 'summary' | 'reference'>,
): Model<FamilyFit<GarchCoefficients>> {
  return garchFamilyModel({
    ...description,
    likelihood: (outcomes, errors, backcast) =>
      new GarchLikelihood({ outcomes, recursion: form, errors }, backcast),
    settle(fit) {
      const garch = new GarchRecursion(form, fit.backcast).coefficients(fit.values);
      checkLongRunVariance(fit, garch);
      return garch;
    },
    start: (garch) => new GarchVariance(garch),
  });
}

export const garch = garchModel('garch11', {
  id: 'garch',
  summary: 'GARCH(1,1) of daily returns.',
  reference: 'Bollerslev (1986, 1987)',
});

export const gjrGarch = garchModel('gjr', {
  id: 'gjr-garch',
  summary: 'GARCH(1,1) of daily returns in which a fall moves the variance more than a rise.',
  reference: 'Glosten, Jagannathan and Runkle (1993)',
});
