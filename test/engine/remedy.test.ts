import { inCommandTerms } from '../../src/cli/output/messages.js';
import { Problem } from '../../src/engine/problem.js';
import { advise, optionName, setOption } from '../../src/engine/remedy.js';

const doubt = advise`${optionName('to')} is "say units=percent". ${setOption('units', 'percent')}.`;

test('a message says its remedies in its detail, and holds them as data', () => {
  expect(doubt).toEqual({
    detail: 'to is "say units=percent". Say units=percent.',
    remedies: [
      { action: 'change', option: 'to', text: 'to', at: 0 },
      { action: 'set', option: 'units', value: 'percent', text: 'Say units=percent', at: 27 },
    ],
  });
});

test('remedies survive nesting and storage, and only their own words are replaced', () => {
  const stored = JSON.stringify(new Problem('invalid', 'bad', advise`Up to line 3: ${doubt}`));
  expect(inCommandTerms(Problem.from(JSON.parse(stored)))).toBe(
    'Up to line 3: --to is "say units=percent". Give --units percent.',
  );
});

test('a problem stored without remedies, or with an unknown one, shows its detail', () => {
  const stored = { kind: 'invalid', code: 'bad', detail: 'Say onError=skip.' } as const;
  expect(Problem.from(stored).toJSON()).toEqual(stored);
  const remedies = [{ action: 'later', text: 'Say', at: 0 }] as any;
  for (const message of [stored, { ...stored, remedies }])
    expect(inCommandTerms(message)).toBe(stored.detail);
});
