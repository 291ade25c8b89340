import { Problem } from '../problem.js';
import { quote, suggestName } from '../wording.js';
import { accacj } from './acd/accacj.js';
import { acr } from './acd/acr.js';
import { aparch } from './aparch.js';
import { arma } from './arma/arma.js';
import { auto } from './auto/model.js';
import { BIVARIATE_MODELS } from './bivariate/models.js';
import { egarch } from './egarch.js';
import { ewma } from './ewma.js';
import { figarch } from './figarch.js';
import type { ModelChoice, ModelDescription } from './fit.js';
import { garch, gjrGarch } from './garch.js';
import { har } from './har.js';
import { harCj } from './har-cj.js';
import { harCjn } from './har-cjn/model.js';
import { harq } from './harq.js';
import { historical } from './historical.js';
import { logHar } from './log-har.js';
import { mixtureMem } from './mem/mixture-mem.js';
import { mixtureMemJump } from './mem/mixture-mem-jump.js';
import type { Model } from './model.js';
import { settleOptions } from './options.js';
import { realizedGarch } from './realized-garch/model.js';
import { shar } from './shar.js';

/** A model listed here is served by every interface and tested by the shared suite. */
// prettier-ignore
export const MODELS: readonly Model[] = [
  auto,
  harCjn,
  har,
  logHar,
  arma,
  accacj,
  acr,
  mixtureMem,
  mixtureMemJump,
  harCj,
  harq,
  shar,
  realizedGarch,
  ...BIVARIATE_MODELS,
  garch,
  gjrGarch,
  egarch,
  aparch,
  figarch,
  ewma,
  historical,
];

export const DEFAULT_MODEL = auto.id;

export function findModel(id: string): Model {
  const model = MODELS.find((candidate) => candidate.id === id);
  if (model) return model;
  const ids = MODELS.map((candidate) => candidate.id);
  throw new Problem('invalid', 'unknown_model', `There is no model ${quote(id)}. ${suggestName(id, ids)}`);
}

export function describeModel(id: string): ModelDescription {
  const { summary, reference, needs, minimumDays, options } = findModel(id);
  return { id, summary, reference, needs, minimumDays, options };
}

export function describeModels(): ModelDescription[] {
  return MODELS.map(({ id }) => describeModel(id));
}

export function chooseModel(id: string, options: Record<string, unknown> = {}): ModelChoice {
  return { model: id, options: settleOptions(findModel(id), options) };
}
