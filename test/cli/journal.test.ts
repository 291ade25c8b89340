import { showJournal } from '../../src/cli/output/journal.js';

test("a journal's notes name each warning of an entry once", () => {
  const results = [{ var: 0.95 }, { es: 1.02 }];
  const entry = {
    forDate: '2024-03-19',
    revision: 2,
    issuedAt: '2024-03-19T15:00:00Z',
    late: true,
    results,
    shortResults: results,
    return: null,
    warnings: [{ code: 'other_instrument' }, { code: 'other_instrument' }],
  };
  expect(showJournal({ symbol: 'A', entries: [entry], zone: null } as never)).toMatch(
    /late, other_instrument$/m,
  );
});
