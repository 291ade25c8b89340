// How long one key waits for a default VaR after a close, while another key reads as hard as it can.
import { mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startRedis } from '../load/service.mjs';
import { csvOf, FIVE_YEARS, PRICES_A_DAY, sharePrices } from '../support/inputs.mjs';
import { launch, program, scratchFile, scratchPath } from '../support/processes.mjs';
import { ms, times } from '../support/report.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed, median } from '../support/timing.mjs';

const KEYS = { desk: 'bench-desk-0123456789abcdef', guest: 'bench-guest-0123456789abcdef' };
const [WARM_DAYS, TIMED_DAYS] = [10, 21];
/** The load runs this long first, so that its threads have started and its queue has filled. */
const RAMP_MS = 3000;
/** So that the closes meet the load at different moments. */
const BETWEEN_DAYS_MS = 40;
const MOST_RATIO = 5;

const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1).join();
const clients = (count, ...paths) => paths.flatMap((path) => new Array(count).fill(path));
const other = (rest) => `/v1/series/OTHER${rest}`;
const BOOK = `/v1/var?symbols=${new Array(5000).fill('OTHER')}&horizon=${upTo(20)}&position=1&wait=60`;

const LOADS = {
  '55 VaRs of 100 horizons on 100,000 paths': clients(
    55,
    other(`/var?horizon=${upTo(100)}&paths=100000&seed={n}&wait=60`),
  ),
  '200 cheap VaRs, each with a new seed': clients(200, other('/var?horizon=1,10&seed={n}&wait=60')),
  '8 densities of 98,000 points': clients(
    8,
    other(`/density?horizon=${upTo(49)}&points=2001&paths=100&seed={n}&wait=60`),
  ),
  '8 books of 100,000 rows, JSON and CSV': clients(4, BOOK, `${BOOK}&format=csv`),
  '50 lists, jumps and statistics': clients(
    10,
    ...['', '/realized?limit=10000', '/jumps', '/statistics', '/fits'].map(other),
  ),
  '16 pollers of a cached VaR': clients(16, other('/var')),
};
LOADS['All of these at once'] = Object.values(LOADS).flat();

/** Gives a function that posts the next day, and times its last price up to the VaR as of that day. */
async function closer(server) {
  const days = WARM_DAYS + 2 * TIMED_DAYS;
  const prices = sharePrices(FIVE_YEARS + days);
  const closes = [...prices.times.keys()]
    .slice(-(days + 2) * PRICES_A_DAY)
    .filter((row) => !(prices.times[row + 1] - prices.times[row] < 3_600_000))
    .slice(-days - 1);
  for (const symbol of ['DESK', 'OTHER']) await server.postPrices(symbol, csvOf(prices, 0, closes[0] + 1));
  return async (count) => {
    const runs = [];
    while (runs.length < count) {
      const [start, close] = [closes.shift() + 1, closes[0]];
      await server.postPrices('DESK', csvOf(prices, start, close));
      await sleep(BETWEEN_DAYS_MS);
      const taken = await elapsed(async () => {
        const { dataVersion } = await server.postPrices('DESK', csvOf(prices, close, close + 1));
        const answer = await server.json('GET', '/v1/series/DESK/var');
        if (answer.dataVersion !== dataVersion) throw new Error('The VaR is not of the last price.');
      });
      runs.push(taken);
    }
    return runs;
  };
}

async function timeUnder(load, server) {
  server.headers = { authorization: `Bearer ${KEYS.desk}` };
  const closeDays = await closer(server);
  await closeDays(WARM_DAYS);
  const idle = await closeDays(TIMED_DAYS);
  const settings = JSON.stringify({ url: server.url, key: KEYS.guest, clients: load });
  const guest = launch(process.execPath, [program('read-load.mjs'), scratchFile('load.json', settings)]);
  await sleep(RAMP_MS);
  const loaded = await closeDays(TIMED_DAYS).finally(() => guest.child.kill());
  const statuses = JSON.parse((await guest.finished).stdout);
  if (Object.keys(statuses).some((status) => status >= 400))
    throw new Error(`The load was refused: ${JSON.stringify(statuses)}`);
  return { idle, loaded, served: statuses[200] ?? 0 };
}

async function* sharing(openStore) {
  const wanted = new RegExp(process.env.BENCH_LOAD ?? '');
  for (const [job, load] of Object.entries(LOADS).filter(([name]) => wanted.test(name))) {
    const store = await openStore();
    const env = { ...store.env, VOLCAST_API_KEYS: KEYS.desk, VOLCAST_READ_KEYS: KEYS.guest };
    const { idle, loaded, served, peakMb } = await withVolcast((server) => timeUnder(load, server), {
      workers: 2,
      env,
    });
    store.stop?.();
    const ratio = median(loaded) / median(idle);
    yield {
      job,
      warm: ms(median(loaded)),
      against: `idle ${ms(median(idle))}`,
      ratio: times(ratio),
      target: `at most ${MOST_RATIO}×: ${ratio <= MOST_RATIO ? 'met' : 'MISSED'}`,
      note: `worst ${ms(Math.max(...loaded))}, idle ${ms(Math.max(...idle))}; the other key got ${served} replies; peak ${Math.round(peakMb)} MB`,
    };
  }
}

export const shared = () => sharing(() => ({}));

export const sharedRedis = () =>
  sharing(async () => {
    const folder = scratchPath('redis');
    mkdirSync(folder);
    const { child, url } = await startRedis(folder);
    return { env: { VOLCAST_REDIS_URL: url }, stop: () => child.kill() };
  });
