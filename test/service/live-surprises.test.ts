import { localService } from '../support/local.js';
import {
  codesOf,
  expectNear,
  iso,
  patternedDays,
  rowsFrom,
  STEP_MS,
  stepsAt,
  storeSeries,
} from '../support/patterned-days.js';

const { days, rows } = patternedDays({ days: 261 });
const [yesterday, today] = days.slice(-2);
const MORNING = stepsAt(1, 6);

let ask;
let made = 0;
beforeAll(async () => ({ ask } = await localService()));

/** A series whose last day so far has these log returns, of which the first is the night's. */
async function withToday(returns: number[], options = {}) {
  const symbol = `S${made++}`;
  await storeSeries(
    ask,
    symbol,
    [...rows(0, 260), ...rowsFrom(yesterday.last, today.open, returns)],
    options,
  );
  const live = (steps = returns.length - 1) =>
    ask('getLive', { symbol, at: iso(today.open + steps * STEP_MS) });
  return { symbol, live };
}

describe('a split today', () => {
  test('is announced all day until it is declared', async () => {
    const { symbol, live } = await withToday([Math.log(0.5) + 0.002, ...MORNING]);
    expect((await live()).warnings).toMatchObject([
      {
        code: 'likely_split',
        severity: 'critical',
        remedies: [{ action: 'adjust', date: today.date, factor: 0.5 }],
      },
    ]);
    await ask('addAdjustment', { symbol, date: today.date, split: 2 });
    expect(await live(0)).toMatchObject({ warnings: [], returnSoFar: expect.closeTo(0.002, 12) });
  });

  test('that is declared but does not come is doubted', async () => {
    const { live } = await withToday([0.002, ...MORNING], {
      adjustments: [{ date: today.date, factor: 0.5 }],
    });
    expect(codesOf(await live())).toEqual(['doubtful_adjustment']);
  });

  test('is not read into a first price that the next one undoes, which is itself not doubted', async () => {
    const { live } = await withToday([Math.log(0.5), Math.log(2)]);
    expect(codesOf(await live())).toEqual(['price_spike']);
  });
});

test('a meeting in the session does not keep the night’s report ahead of it', async () => {
  const results = [{ date: today.date, timing: 'before-open', expectedMove: 0.04 }];
  const left = async (announcements) =>
    (await (await withToday([0.002, ...MORNING], { announcements })).live()).results[0].restOfDay.var;
  expectNear(await left({ results, meetings: [today.date] }), await left({ results }), 0.1);
});
