import { Metrics } from '../../src/api/metrics.js';
import { Refresher } from '../../src/service/forecasts/refresher.js';
import { Journal } from '../../src/store/journal.js';
import { dailyBook } from '../support/daily-book.js';
import { localService } from '../support/local.js';
import { eventually } from '../support/processes.js';
import { simulatedDays } from '../support/simulated.js';

const refreshers: Refresher[] = [];
const faults = [];
afterEach(() => {
  for (const refresher of refreshers.splice(0)) refresher.stop();
  jest.restoreAllMocks();
  expect(faults.splice(0)).toEqual([]);
});

/** The journal is read from the store, since a request for it would issue what is due. */
async function watched() {
  const { ask, service } = await localService();
  const metrics = new Metrics(service.store, service.queue, 1);
  const refresher = new Refresher(service, {
    counted: () => undefined,
    limitsMeasured: (name, limits) => metrics.limitsMeasured(name, limits),
    fault: (error) => faults.push(error),
  });
  service.observer.seriesChanged = (symbol) => refresher.seriesChanged(symbol);
  service.observer.portfolioChanged = (name) => refresher.portfolioChanged(name);
  refreshers.push(refresher);
  refresher.start();
  const stored = async (name, kind?) =>
    (await new Journal(service.store, await service.store.record(name, kind)).days('journal', {})).flat();
  const entries = (length, name, kind?) =>
    eventually(async () => {
      const found = await stored(name, kind);
      return found.length >= length && found;
    }, `${length} entries of ${name}`);
  const shows = (line: RegExp) => eventually(async () => line.exec(await metrics.render()), `${line}`);
  return { ask, service, metrics, stored, entries, shows };
}

/** Lets the clock run on from another instant. */
function runClockFrom(instant: number) {
  const started = performance.now();
  jest.spyOn(Date, 'now').mockImplementation(() => Math.round(instant + performance.now() - started));
}

test('the clock alone closes a day, for a series and for its portfolio', async () => {
  const days = simulatedDays(60);
  const close = days.times.at(-1);
  runClockFrom(close - 60_000);
  const { ask, entries } = await watched();
  const untilLastMinutes = days.csv().trim().split('\n').slice(0, -1).join('\n');
  await ask('addPrices', { symbol: 'A', calendar: 'XNYS' }, untilLastMinutes);
  await ask('putPortfolio', { name: 'book', positions: [{ symbol: 'A', value: 1e6 }] });
  await Promise.all([entries(1, 'A'), entries(1, 'book', 'portfolio')]);
  runClockFrom(close - 1000);
  await ask('putSeries', { symbol: 'A', readOptions: { onError: 'skip' } });
  for (const [during, after] of [await entries(2, 'A'), await entries(2, 'book', 'portfolio')]) {
    expect(after).toMatchObject({ asOf: during.forDate, secondsLate: 0, revision: 1 });
    expect(Date.parse(after.issuedAt)).toBeGreaterThanOrEqual(close);
  }
});

test("a load in many batches gives one entry, and a portfolio's comes after its members', in the background", async () => {
  const book = dailyBook(['A', 'B', 'C'], 101);
  const { ask, service, entries, stored } = await watched();
  for (let first = 0; first < 100; first += 20)
    await ask('addDailyBook', { calendar: 'XNYS' }, book.csv(first, first + 19));
  await ask('putPortfolio', {
    name: 'book',
    positions: ['A', 'B', 'C'].map((symbol) => ({ symbol, value: 1 })),
  });
  await entries(1, 'book', 'portfolio');
  expect((await stored('A')).map(({ asOf }) => asOf)).toEqual([book.dates[99]]);

  const submit = jest.spyOn(service.queue, 'submit');
  await ask('addDailyBook', { calendar: 'XNYS' }, book.csv(100));
  await entries(2, 'book', 'portfolio');
  const jobs = submit.mock.calls.map(([job]) => job);
  expect(jobs.map(({ subject }) => subject.kind)).toEqual([...Array(6).fill('series'), 'portfolio']);
  expect(jobs.every(({ background }) => background)).toBe(true);
});

test('gauges follow the limits, with the loss so far, and go with their portfolio', async () => {
  const days = simulatedDays(60);
  const [time, price] = [days.times.at(-1) + 20 * 3600_000, days.prices.at(-1)];
  runClockFrom(time + 1000);
  const { ask, shows, metrics } = await watched();
  await ask('addPrices', { symbol: 'A', calendar: 'XNYS' }, days.csv());
  const prices = [3, 2, 1, 0].map((ago) => ({
    time: time - ago * 300_000,
    price: price * (0.97 + 0.005 * ago),
  }));
  await ask('addPrices', { symbol: 'A' }, { prices });
  const limits = [
    { measure: 'loss', amount: 2e4 },
    { measure: 'var', amount: 1e6, group: 'a "b"' },
  ];
  await ask('putPortfolio', {
    name: 'book',
    positions: [{ symbol: 'A', value: 1e6, group: 'a "b"' }],
    limits,
  });
  const [, used] = await shows(
    /^volcast_limit_used_ratio\{portfolio="book",limit="1",measure="loss",group=""\} (.*)$/m,
  );
  expect(Number(used)).toBeCloseTo(1.5, 6);
  await shows(/limit="2",measure="var",group="a \\"b\\""\} 0\.0/);
  await shows(/volcast_limits\{state="breached"\} 1/);
  await ask('putPortfolio', { name: 'book', positions: [{ symbol: 'A', value: 1e6 }] });
  await shows(/volcast_limits\{state="empty"\} 1/);
  await ask('deleteSeries', { symbol: 'A', force: true });
  await ask('putLimits', { name: 'book', limits: limits.slice(0, 1) });
  await shows(/volcast_limits\{state="unmeasured"\} 1/);
  await ask('deletePortfolio', { name: 'book' });
  await shows(/volcast_limits\{state="unmeasured"\} 0/);
  expect(await metrics.render()).not.toContain('portfolio="book"');
});

test('of more than 1,000 limits, the most used have gauges, and all are counted', async () => {
  const { metrics } = await watched();
  for (let at = 1; at <= 1200; at++)
    metrics.limitsMeasured(`p${at}`, [
      { measure: 'var', amount: 1, value: at, used: at, breached: at > 1, empty: false },
    ]);
  const text = await metrics.render();
  const shown = [...text.matchAll(/^volcast_limit_used_ratio\S+ (\d+)$/gm)].map((match) => Number(match[1]));
  expect([shown.length, Math.min(...shown)]).toEqual([1000, 201]);
  expect(text).toContain('volcast_limits{state="breached"} 1199');
});
