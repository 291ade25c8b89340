import { Random } from '../../src/engine/numerics/random.js';
import { mean, sum } from '../../src/engine/numerics/statistics.js';
import { localService } from '../support/local.js';
import { expectNear } from '../support/reference.js';

const symbol = 'X';
const [DAYS, STEPS] = [800, 24];
/** The first step of the session is twice as volatile as the others. */
const shape = (step: number) => (step === 0 ? 2 : 1) / Math.sqrt((STEPS + 3) / STEPS);
const planted: number[] = [];

/** From 09:00 to 15:00 in Tokyo. After the first 50 days, every tenth has a jump of 15 to 25 standard deviations. */
async function series() {
  const random = new Random(3);
  const prices: object[] = [];
  let [price, date] = [100, Date.UTC(2018, 0, 1)];
  for (let day = 0; day < DAYS; day++, date += (day % 5 === 0 ? 3 : 1) * 86_400_000) {
    prices.push({ time: date, price });
    for (let step = 0; step < STEPS; step++) {
      const jumps = day >= 50 && day % 10 === 3 && step === 5 + (day % 17);
      const move = jumps
        ? (day % 40 === 3 ? 1 : -1) * (0.015 + 0.01 * random.uniform())
        : 0.001 * shape(step) * random.normal();
      if (jumps) planted.push(move);
      prices.push({ time: date + (step + 1) * 900_000, price: (price *= Math.exp(move)) });
    }
  }
  const { ask } = await localService();
  await ask('putSeries', {
    symbol,
    timezone: 'Asia/Tokyo',
    sessions: [{ open: '09:00', close: '15:00' }],
    samplingMinutes: 15,
  });
  await ask('addPrices', { symbol }, { prices });
  return ask;
}
const loaded = series();

test('the periodicity is the simulated one, on the market’s clock, for all days and for each weekday', async () => {
  const ask = await loaded;
  const { days, steps } = await ask('getPeriodicity', { symbol });
  const all = steps.filter(({ weekday }) => weekday === 'all');
  expect([days, all[0].time, all.at(-1).time]).toEqual([DAYS, '09:15', '15:00']);
  expectNear(
    all.map(({ volatility }) => volatility),
    all.map((_, step) => shape(step)),
    { rel: 0.12 },
  );
  expect([...new Set(steps.map(({ weekday }) => weekday))]).toEqual([
    'all',
    'mon',
    'tue',
    'wed',
    'thu',
    'fri',
  ]);

  const week = await ask('getPeriodicity', { symbol, from: '2018-01-08', to: '2018-01-12' });
  expect([week.days, week.steps[0].volatility]).toEqual([5, null]);
  expect(await ask('getPeriodicity', { symbol, to: '2001-01-01' })).toEqual({ symbol, days: 0, steps: [] });
});

test('signed jumps are described only on request, and their densities hold the jumps’ probability', async () => {
  const ask = await loaded;
  expect(JSON.stringify(await ask('getStatistics', { symbol }))).not.toMatch(/signedJump|Densities/);
  const { measures, jumpSizeDensities } = await ask('getStatistics', { symbol, significance: 1e-6 });
  const of = (name: string) => measures.find(({ measure }) => measure === name);
  expectNear([of('signedJumpDay').mean, of('signedJump').mean], [planted.length / DAYS, mean(planted)], {
    rel: 0.03,
  });
  expect(of('positiveJump').observations).toBe(planted.filter((jump) => jump > 0).length);

  const { size, ...densities } = jumpSizeDensities;
  const negativeShare = mean(planted.map((jump) => Number(jump < 0)));
  for (const density of Object.values<number[]>(densities)) {
    const below = sum(density.slice(0, 100)) * (size[1] - size[0]);
    expectNear([below, density[100]], [negativeShare, 0], { abs: 0.1 });
  }
  expect(
    (await ask('getStatistics', { symbol, signedJumps: true, to: '2018-06-01' })).jumpSizeDensities,
  ).toBeNull();
});

test('a larger significance lists the same jumps and more', async () => {
  const ask = await loaded;
  const [usual, lax] = await Promise.all(
    [{}, { significance: 0.5 }].map((asked) => ask('listJumps', { symbol, ...asked })),
  );
  expect(lax.jumps).toEqual(expect.arrayContaining(usual.jumps));
  expect(lax.jumps.length).toBeGreaterThan(usual.jumps.length);
  await expect(ask('listJumps', { symbol, significance: 1 })).rejects.toMatchObject({ kind: 'invalid' });
});
