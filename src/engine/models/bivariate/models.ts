import { JUMP_SIGNIFICANCE, SIGNIFICANCE_RANGE } from '../../realized/intraday-jumps.js';
import type { Model } from '../model.js';
import { fitGaussian, fitMixture, fitWithJumps } from './fit.js';
import { type Bivariate, BivariateProcess } from './process.js';
import { SIZE_FAMILIES, type SizeFamily } from './size-likelihood.js';

const COMMON = {
  reference: 'Chorro, Ielpo and Sévi (2017); Maheu and McCurdy (2011)',
  minimumDays: 250,
  options: [],
  start: (parameters, history) => new BivariateProcess(parameters, history),
} satisfies Partial<Model<Bivariate>>;

function jumpModel(id: string, summary: string, feedback: boolean): Model<Bivariate> {
  return {
    ...COMMON,
    id,
    summary,
    needs: ['return', 'rv', 'medRv', 'intradayReturns'],
    options: [
      {
        name: 'jumpSizes',
        type: 'string',
        summary: "The distribution that is truncated to give each sign's jump sizes.",
        default: 'cauchy',
        choices: [...SIZE_FAMILIES],
      },
      {
        name: 'errors',
        type: 'string',
        summary: "Of the return without its jump: the paper's normal, or a mixture of two normals.",
        default: 'normal',
        choices: ['normal', 'mixture'],
      },
      {
        name: 'jumpSignificance',
        type: 'number',
        summary: `α of the intraday jump test; a larger one finds more jumps. Left out, it is ${JUMP_SIGNIFICANCE}.`,
        ...SIGNIFICANCE_RANGE,
      },
    ],
    fit: (window, estimator, options) =>
      fitWithJumps(window, estimator, {
        sizes: options.jumpSizes as SizeFamily,
        feedback,
        mixture: options.errors === 'mixture',
        jumpSignificance: options.jumpSignificance as number | undefined,
      }),
  };
}

export const BIVARIATE_MODELS: readonly Model<Bivariate>[] = [
  {
    ...COMMON,
    id: 'har-rv-g',
    summary: 'Normal returns and a log-HAR of realized variance with leverage, estimated together.',
    needs: ['return', 'rv'],
    fit: fitGaussian,
  },
  {
    ...COMMON,
    id: 'har-rv-mn',
    summary: 'Returns from a mixture of two normals, and a log-HAR of realized variance with leverage.',
    needs: ['return', 'rv'],
    fit: (window, estimator) => fitMixture(window, estimator, 'rv'),
  },
  {
    ...COMMON,
    id: 'har-medrv-mn',
    summary: 'Returns from a mixture of two normals, and a log-HAR of the jump-robust MedRV with leverage.',
    needs: ['return', 'rv', 'medRv'],
    fit: (window, estimator) => fitMixture(window, estimator, 'medRv'),
  },
  jumpModel(
    'har-medrv-jump',
    'Normal returns plus signed intraday jumps, and a log-HAR of MedRV with leverage.',
    false,
  ),
  jumpModel(
    'har-medrv-jump-feedback',
    "Normal returns plus signed intraday jumps, whose sizes also move the next day's MedRV.",
    true,
  ),
];
