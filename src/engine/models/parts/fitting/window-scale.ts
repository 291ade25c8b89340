import { mean, sum } from '../../../numerics/statistics.js';
import { type History, realizedVariance } from '../../../realized/history.js';
import type { OptionDescription } from '../../fit.js';
import { PERCENT_SQUARED } from '../../model.js';

/** Floors are this share of the window's mean RV, so that they scale with the returns. */
export const FLOOR_SHARE = 0.001;

/** U: the window's mean RV, in percent squared. */
export function meanRv({ days }: History): number {
  return mean(days.rv) * PERCENT_SQUARED;
}

/** Σ(RV + night²)/ΣRV, by which a model of the trading hours covers the night. It is 1 where there is none. */
export function nightScale(window: History): number {
  return sum(realizedVariance(window)) / sum(window.days.rv);
}

export const JUMP_UNIT_OPTION: OptionDescription = {
  name: 'unit',
  type: 'number',
  summary: "U of log(1 + J/U), in percent squared. The paper has 1; left out, it is the window's mean RV.",
  minimum: 1e-9,
  maximum: 1e6,
};
