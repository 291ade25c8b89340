// Caches and stored fits are keyed by ENGINE_VERSION, so no number may change while it stays the same.
// To change one, raise the version and run `npm run golden`. A new model needs only the command.
import * as golden from '../../scripts/golden/numbers.mjs';
import * as library from '../../src/library/index.js';

let inputs;
beforeAll(async () => {
  inputs = await golden.loadInputs(library);
});

test('`npm run golden` has confirmed the numbers for this ENGINE_VERSION', () => {
  expect(golden.confirmedVersion()).toBe(library.version);
});

test.each(library.listModels().map(({ id }) => id))('%s gives its golden numbers', async (id) => {
  const record = golden.recordOf(id);
  if (!record) throw new Error(`${id} has no golden numbers. Record them with \`npm run golden\`.`);
  expect(record.numbers['intraday.var']).toHaveLength(4);
  expect(golden.differences(record.numbers, await golden.numbersOf(inputs, id))).toEqual([]);
});

test('a change of one part in a million, a lost number and a new refusal are all noticed', () => {
  const recorded = { var: [0.02, 0.05] };
  expect(golden.differences(recorded, { var: [0.02, 0.05 + 1e-15] })).toEqual([]);
  for (const numbers of [
    { var: [0.02, 0.05000005] },
    { var: [0.02] },
    { var: [0.02, NaN] },
    { refusal: ['x'] },
  ])
    expect(golden.differences(recorded, numbers)).not.toEqual([]);
});

test('only a later version counts as raised', () => {
  const raised = ['1.8.0', '1.9.0', '1.9.1', '1.10.0'].map((version) => golden.isRaised(version, '1.9.0'));
  expect(raised).toEqual([false, false, true, true]);
});
