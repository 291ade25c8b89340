import {
  chooseModel,
  DEFAULT_MODEL,
  describeModel,
  describeModels,
} from '../../../src/engine/models/registry.js';
import { MEASURE_FIELDS } from '../../../src/engine/realized/day.js';
import { problemOf } from './samples.js';

test('every model has its own id, known needs and valid defaults', () => {
  const models = describeModels();
  expect(new Set(models.map(({ id }) => id)).size).toBe(models.length);
  expect(models).toContainEqual(describeModel(DEFAULT_MODEL));
  for (const { id, needs } of models) {
    expect([...MEASURE_FIELDS, 'intradayReturns']).toEqual(expect.arrayContaining(needs));
    expect(chooseModel(id, chooseModel(id, {}).options)).toEqual(chooseModel(id, {}));
  }
});

test('equal choices are equal as JSON, in any order and from text', () => {
  const typed = chooseModel('har-cjn', { weekdays: true, unit: 1, errors: 'garch21' });
  expect(JSON.stringify(chooseModel('har-cjn', { unit: '1', weekdays: 'true' }))).toBe(JSON.stringify(typed));
  expect(chooseModel('ewma', {})).toEqual({ model: 'ewma', options: { lambda: 0.94 } });
});

test.each([
  ['harcjn', {}, 'unknown_model', 'Did you mean "har-cjn"'],
  ['garch', { error: 't' }, 'unknown_option', 'Did you mean "errors"'],
  ['garch', { constructor: 't' }, 'unknown_option', 'errors'],
  ['garch', { errors: 'norml' }, 'invalid_option', 'Did you mean "normal"'],
  ['garch', { errors: ['t'] }, 'invalid_option', 'cannot be ["t"]'],
  ['ewma', { lambda: '94' }, 'invalid_option', 'from 0.5 up to 0.999'],
  ['ewma', { lambda: '' }, 'invalid_option', 'Give a number'],
  ['har-cjn', { weekdays: 'yes' }, 'invalid_option', 'true or false'],
])('refuses %s with %j', (id, options, code, words) => {
  const problem = problemOf(() => chooseModel(id, options));
  expect(problem).toMatchObject({ kind: 'invalid', code, detail: expect.stringContaining(words) });
});
