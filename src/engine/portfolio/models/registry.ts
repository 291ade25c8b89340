import type { ModelChoice } from '../../models/fit.js';
import { settleOptions } from '../../models/options.js';
import { Problem } from '../../problem.js';
import { quote, suggestName } from '../../wording.js';
import { auto } from './auto.js';
import { dcc } from './dcc.js';
import { ewma } from './ewma.js';
import { filteredHistorical } from './filtered-historical.js';
import { historical } from './historical.js';
import type { PortfolioModel } from './model.js';

/** The first is the default. */
export const PORTFOLIO_MODELS: readonly PortfolioModel[] = [auto, historical, filteredHistorical, ewma, dcc];

export function findPortfolioModel(id: string): PortfolioModel {
  const model = PORTFOLIO_MODELS.find((candidate) => candidate.id === id);
  if (model) return model;
  const remedy = suggestName(
    id,
    PORTFOLIO_MODELS.map((candidate) => candidate.id),
  );
  throw new Problem('invalid', 'unknown_model', `There is no portfolio model ${quote(id)}. ${remedy}`);
}

export function choosePortfolioModel(id = auto.id, options: Record<string, unknown> = {}): ModelChoice {
  return { model: id, options: settleOptions(findPortfolioModel(id), options) };
}
