import { dailyBook } from '../support/daily-book.js';
import { localService } from '../support/local.js';

const book = dailyBook(['A', 'B', 'C'], 300);
const positions = [
  { symbol: 'A', value: 1e6, group: 'shares' },
  { symbol: 'B', quantity: 5000, group: 'shares' },
  { symbol: 'C', value: -4e5, group: 'hedge' },
];
let ask;
const put = (name, fields) => ask('putPortfolio', { name, positions, ...fields });
const codes = ({ warnings }) => warnings.map(({ code }) => code);

beforeAll(async () => {
  ({ ask } = await localService());
  await ask('addDailyBook', { calendar: 'XNYS' }, book.csv(0, 299));
});

test('a limit has its own group, confidence and horizon, whatever the request asks for', async () => {
  await put('own', {
    limits: [
      { measure: 'var', amount: 1e6 },
      { measure: 'es', amount: 1000, group: 'shares', confidence: 0.975, horizon: 5 },
    ],
  });
  const { limits } = await ask('getPortfolioVar', {
    name: 'own',
    confidence: [0.9],
    horizon: [2],
    paths: 500,
  });
  const whole = (await ask('getPortfolioVar', { name: 'own', paths: 500 })).results[0];
  const [shares] = (
    await ask('whatIf', {
      positions: [...positions.slice(0, 2), { symbol: 'C', value: 0 }],
      confidence: [0.975],
      horizon: [5],
      paths: 500,
    })
  ).results;
  expect(limits[0]).toMatchObject({ confidence: 0.99, horizon: 1, value: whole.varAmount, breached: false });
  expect(limits[0].used).toBe(whole.varAmount / 1e6);
  expect(limits[1].value / shares.esAmount).toBeCloseTo(1, 6);
  expect(limits[1].breached).toBe(true);
});

test("a limit on the loss is on the last day's, to which a trade that is only tried adds nothing", async () => {
  await put('loss', {
    limits: ['shares', 'hedge'].map((group) => ({ measure: 'loss', amount: 100, group })),
  });
  const { A, B, C } = book.closes;
  const losses = [-1e6 * (A[299] / A[298] - 1) - 5000 * (B[299] - B[298]), 4e5 * (C[299] / C[298] - 1)];
  const trade = { portfolio: 'loss', positions: [{ symbol: 'A', value: 9e6, group: 'shares' }] };
  for (const { limits } of [await ask('getPortfolioVar', { name: 'loss' }), await ask('whatIf', trade)])
    losses.forEach((loss, at) => {
      expect(limits[at].value).toBeCloseTo(loss, 4);
      expect(limits[at].used).toBeCloseTo(Math.max(0, loss / 100), 4);
      expect(limits[at].breached).toBe(loss > 100);
    });
});

test('a what-if shows that a trade would breach a limit, or tries other limits', async () => {
  await put('trade', {});
  const { varAmount } = (await ask('getPortfolioVar', { name: 'trade' })).results[0];
  await ask('putLimits', { name: 'trade', limits: [{ measure: 'var', amount: 1.1 * varAmount }] });
  const tried = (value, more = {}) =>
    ask('whatIf', { portfolio: 'trade', positions: [{ symbol: 'A', value }], ...more });
  expect((await tried(1e4)).limits[0].breached).toBe(false);
  expect((await tried(1e6)).limits[0].breached).toBe(true);
  expect((await tried(1e6, { limits: [{ measure: 'var', amount: 1e9 }] })).limits[0].breached).toBe(false);
});

test('new positions keep the limits, and a group that they empty draws a warning', async () => {
  const limits = [{ measure: 'var', amount: 5000, group: 'hedge', confidence: 0.99, horizon: 1 }];
  await put('kept', { limits });
  expect((await put('kept', {})).limits).toEqual(limits);
  const stored = await ask('putPortfolio', { name: 'kept' }, 'symbol,value,group\nA,1000,shares\n');
  expect(stored.limits).toEqual(limits);
  expect(codes(stored)).toContain('limit_group_empty');
  const risk = await ask('getPortfolioVar', { name: 'kept' });
  expect(risk.limits).toEqual([{ ...limits[0], value: 0, used: 0, breached: false }]);
  expect(codes(risk)).toContain('limit_group_empty');
  expect((await ask('putLimits', { name: 'kept' })).limits).toEqual([]);
  expect((await ask('getPortfolioVar', { name: 'kept' })).limits).toBeUndefined();
});

test.each([
  [[{ measure: 'var', amount: 1, group: 'shaers' }], /Limit 1: .* Did you mean "shares"/],
  [[{ measure: 'loss', amount: 1, horizon: 10 }], /takes no confidence or horizon/],
  [[{ measure: 'var', amount: 0 }], /amount/],
  [[{ measure: 'var', amount: 1, confidence: 99 }], /confidence/],
  [[1, 2, 3, 4, 5].map((horizon) => ({ measure: 'var', amount: 1, horizon })), /4 different horizons/],
])('refuses the limits %j', async (limits, detail) => {
  await expect(put('bad', { limits })).rejects.toThrow(detail);
});
