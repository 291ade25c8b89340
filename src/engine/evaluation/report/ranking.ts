import { Random } from '../../numerics/random.js';
import { mean } from '../../numerics/statistics.js';
import type { PairTest, RankedModel, Ranking } from '../contract.js';
import { dieboldMariano } from '../statistics/diebold-mariano.js';
import { modelConfidenceSet } from '../statistics/model-confidence-set.js';
import { StationaryBootstrap } from '../statistics/stationary-bootstrap.js';
import { superiorPredictiveAbility } from '../statistics/superior-predictive-ability.js';
import { SIGNIFICANCE } from '../statistics/test-result.js';
import { commonRows } from './known-values.js';

const REPLICATIONS = 2000;
const SHORTEST_MEAN_BLOCK = 10;
/** With fewer blocks in the sample the bootstrap finds differences that are not there. */
const FEWEST_BLOCKS = 5;
/** A model that missed more days would take them away from every other model's score too. */
const LEAST_SHARE_OF_DAYS = 0.9;

export interface DailyLosses {
  model: string;
  /** For each origin; NaN where there is none. */
  losses: Float64Array;
}

type Comparison = Omit<RankedModel, 'model' | 'rank' | 'meanLoss'>;

const UNTESTED: Comparison = {
  againstBest: null,
  spa: null,
  confidenceSetPValue: null,
  inConfidenceSet: true,
};

/** Gives the bootstrap for a number of days; undefined when they are too few. */
export type Bootstraps = (days: number) => StationaryBootstrap | undefined;

/** Drawing the blocks is most of a report's work, so the rankings of one horizon share them. */
export function bootstrapsFor(horizon: number, seed: number): Bootstraps {
  const meanBlock = Math.max(SHORTEST_MEAN_BLOCK, 2 * horizon);
  let last: StationaryBootstrap | undefined;
  return (days) => {
    if (days < FEWEST_BLOCKS * meanBlock) return undefined;
    if (last?.days !== days) last = new StationaryBootstrap(days, meanBlock, REPLICATIONS, new Random(seed));
    return last;
  };
}

/** `losses` are in the order of their means, the best first. */
function compare(losses: Float64Array[], horizon: number, bootstraps: Bootstraps): Comparison[] {
  const resampled = losses.length > 1 ? bootstraps(losses[0].length)?.resample(losses) : undefined;
  if (!resampled) return losses.map(() => UNTESTED);
  return modelConfidenceSet(resampled).map((confidenceSetPValue, at) => {
    const behindBest = losses[at].map((loss, t) => loss - losses[0][t]);
    return {
      againstBest: at === 0 ? null : dieboldMariano(behindBest, horizon),
      spa: superiorPredictiveAbility(resampled, at),
      confidenceSetPValue,
      inConfidenceSet: confidenceSetPValue >= SIGNIFICANCE,
    };
  });
}

/** `ordered` have their losses on the same days, the best first. */
function testPairs(ordered: readonly DailyLosses[], horizon: number): PairTest[] {
  return ordered.flatMap(({ model, losses }, at) =>
    ordered.slice(0, at).map((better) => ({
      model,
      against: better.model,
      ...dieboldMariano(
        losses.map((loss, t) => loss - better.losses[t]),
        horizon,
      ),
    })),
  );
}

/** Orders models by their mean loss over the same days. Null when none has the loss. */
export function rankModels(
  subject: Pick<Ranking, 'horizon' | 'loss' | 'confidence'>,
  entries: DailyLosses[],
  bootstraps: Bootstraps,
  withPairs = false,
): Ranking | null {
  const knownDays = entries.map(({ losses }) =>
    losses.includes(Infinity) ? 0 : losses.filter(Number.isFinite).length,
  );
  const enough = Math.max(1, LEAST_SHARE_OF_DAYS * Math.max(...knownDays));
  const eligible = entries.filter((_, at) => knownDays[at] >= enough);
  if (eligible.length === 0) return null;
  const ordered = commonRows(eligible.map(({ losses }) => losses))
    .map((losses, at) => ({ model: eligible[at].model, losses, meanLoss: mean(losses) }))
    .sort((a, b) => a.meanLoss - b.meanLoss);
  const days = ordered[0].losses.length;
  if (days === 0) return null;
  const comparisons = compare(
    ordered.map(({ losses }) => losses),
    subject.horizon,
    bootstraps,
  );
  return {
    ...subject,
    days,
    models: ordered.map(({ model, meanLoss }, at) => ({ model, rank: at + 1, meanLoss, ...comparisons[at] })),
    unranked: entries.filter((entry) => !eligible.includes(entry)).map(({ model }) => model),
    ...(withPairs && { pairs: comparisons[0].spa ? testPairs(ordered, subject.horizon) : [] }),
  };
}
