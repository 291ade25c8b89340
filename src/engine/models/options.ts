import { Problem } from '../problem.js';
import { quote, suggestName } from '../wording.js';
import type { ModelDescription, ModelOptions, OptionDescription } from './fit.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Checks a model's options, reads those that came as text, and fills in defaults, in the order of its description. */
export function settleOptions(
  model: Pick<ModelDescription, 'id' | 'options'>,
  given: Record<string, unknown>,
): ModelOptions {
  const names = model.options.map(({ name }) => name);
  for (const name of Object.keys(given)) {
    if (names.includes(name)) continue;
    const detail = `The model ${model.id} has no option ${quote(name)}. ${suggestName(name, names)}`;
    throw new Problem('invalid', 'unknown_option', detail);
  }
  const settled: ModelOptions = {};
  for (const option of model.options) {
    const value = given[option.name] ?? option.default;
    if (value !== undefined) settled[option.name] = readOption(model.id, option, value);
  }
  return settled;
}

function readOption(model: string, option: OptionDescription, value: unknown): ModelOptions[string] {
  const refuse = (remedy: string): never => {
    const detail = `The option ${option.name} of ${model} cannot be ${quote(value)}. ${remedy}`;
    throw new Problem('invalid', 'invalid_option', detail);
  };
  if (option.type === 'boolean') {
    if (value === true || value === 'true') return true;
    return value === false || value === 'false' ? false : refuse('Give true or false.');
  }
  if (option.type === 'number') {
    const { minimum = -Infinity, maximum = Infinity } = option;
    const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
    if (typeof number === 'number' && Number.isFinite(number) && number >= minimum && number <= maximum)
      return number;
    const from = minimum > -Infinity ? ` from ${minimum}` : '';
    return refuse(`Give a number${from}${maximum < Infinity ? ` up to ${maximum}` : ''}.`);
  }
  const { choices } = option;
  if (typeof value === 'string' && (!choices || choices.includes(value))) return value;
  return refuse(choices ? suggestName(typeof value === 'string' ? value : '', choices) : 'Give text.');
}
