import { Problem } from '../problem.js';
import { advise, optionName } from '../remedy.js';
import { quote } from '../wording.js';
import type { BacktestRequest, Contestant } from './contract.js';
import type { BacktestSource } from './source.js';

/** Settles each model's options and name. A model that comes twice is told apart by the options it was given. */
export function chooseContestants(
  source: BacktestSource,
  requested: NonNullable<BacktestRequest['models']>,
): Contestant[] {
  const entries = requested.map((entry) => (typeof entry === 'string' ? { model: entry } : entry));
  const contestants = entries.map(({ model, options = {}, name }) => {
    const given = Object.entries(options).map(([option, value]) => `${option}=${value}`);
    const repeated = entries.filter((other) => other.model === model).length > 1;
    const ownName = repeated && given.length > 0 ? `${model}(${given.join(' ')})` : model;
    return { name: name ?? ownName, ...source.chooseModel(model, options) };
  });
  const names = contestants.map(({ name }) => name);
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice === undefined) return contestants;
  const message = advise`${optionName('models')} holds ${quote(twice)} twice. Remove one, or give it other options or another name.`;
  throw new Problem('invalid', 'duplicate_model', message);
}
