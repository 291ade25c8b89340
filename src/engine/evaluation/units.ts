import type { BacktestPlan } from './plan.js';
import type { Origins } from './source.js';

/** One model over a block of origins: work that needs nothing from any other unit. */
export interface Unit extends Origins {
  /** Its place in the plan's models. */
  model: number;
}

/** Enough that a unit's first, cold fit costs little, and few enough that threads finish together. */
const BLOCK_ORIGINS = 64;

/** By model, then by date. The split depends on the plan alone, so any number of threads gives the same numbers. */
export function splitIntoUnits({ settings, firstRow, origins }: BacktestPlan): Unit[] {
  const { models, refitEvery } = settings;
  const block = refitEvery > BLOCK_ORIGINS ? BLOCK_ORIGINS : BLOCK_ORIGINS - (BLOCK_ORIGINS % refitEvery);
  return models.flatMap((_, model) =>
    Array.from({ length: Math.ceil(origins / block) }, (_, at) => ({
      model,
      firstRow: firstRow + at * block,
      origins: Math.min(block, origins - at * block),
    })),
  );
}
