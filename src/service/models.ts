import { Type } from 'typebox';
import type { ModelOptions } from '../engine/models/fit.js';
import { DEFAULT_MODEL, describeModels, findModel } from '../engine/models/registry.js';
import type { Warning } from '../engine/problem.js';
import { closed } from './fields.js';
import { defineOperation } from './operation.js';

export const DEFAULT_WINDOW = 1260;

const scalar = Type.Unsafe<string | number | boolean>({ type: ['string', 'number', 'boolean'] });

export const modelOptions = Type.Unsafe<ModelOptions>({
  type: 'object',
  additionalProperties: scalar,
  maxProperties: 30,
  description:
    "The model's own options, which GET /v1/models lists. In a query, write options.errors=normal.",
});

/** What chooses a fit. */
export const fitFields = {
  model: Type.Optional(
    Type.String({ default: DEFAULT_MODEL, description: 'One of the ids that GET /v1/models lists.' }),
  ),
  options: Type.Optional(modelOptions),
  asOf: Type.Optional(
    Type.String({ description: 'The last day to use, as YYYY-MM-DD; by default the last final day.' }),
  ),
  window: Type.Optional(
    Type.Integer({
      minimum: 30,
      maximum: 20_000,
      default: DEFAULT_WINDOW,
      description: 'The most days to fit on.',
    }),
  ),
};

/** Warns of each setting that was given and has no effect on the model, so that no limit rests on it. */
export function ignoredOptions(model: string, given: { window?: number; fit?: string }): Warning[] {
  return Object.entries(findModel(model).ignores ?? {})
    .filter(([name]) => given[name as keyof typeof given] !== undefined)
    .map(([name, reason]) => ({
      code: 'option_ignored',
      detail: `The option ${name} has no effect on ${model}, which ${reason}.`,
    }));
}

const option = closed({
  name: Type.String(),
  type: Type.String(),
  summary: Type.String(),
  default: Type.Optional(scalar),
  choices: Type.Optional(Type.Array(Type.String())),
  minimum: Type.Optional(Type.Number()),
  maximum: Type.Optional(Type.Number()),
});

const model = closed({
  id: Type.String(),
  summary: Type.String(),
  reference: Type.String(),
  needs: Type.Array(Type.String(), {
    description: 'The fields of a day that it reads; intradayReturns needs intraday prices.',
  }),
  minimumDays: Type.Integer(),
  options: Type.Array(option),
});

export const listModels = defineOperation({
  summary: 'Describes each model and its options',
  access: 'read',
  input: closed({}),
  output: closed({ defaultModel: Type.String(), models: Type.Array(model) }),
  run: () => Promise.resolve({ defaultModel: DEFAULT_MODEL, models: describeModels() }),
  table: ({ models }) => ({
    columns: Object.keys(model.properties),
    rows: models.map((each) => ({
      ...each,
      needs: each.needs.join(' '),
      options: each.options.map(({ name }) => name).join(' '),
    })),
  }),
});
