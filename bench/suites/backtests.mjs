import { formatDate } from '../../dist/engine/market/dates.js';
import { csvOf, FIVE_YEARS, garchReturns, sharePrices } from '../support/inputs.mjs';
import { timePeer } from '../support/peers.mjs';
import { checkAgreement, comparedRow } from '../support/report.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed } from '../support/timing.mjs';

const WINDOW = 4000;
const ORIGINS = 250;
/** 2000-01-01. */
const FIRST_DAY = 10_957;
/** arch stops once an iteration gains little, which from a warm start can be short of the optimum. */
const VAR_TOLERANCE = 0.01;
const REFIT_ROUNDS = 10;
/** Each of two threads sees half the work, and so takes twice as many runs to compile it. */
const WORKER_ROUNDS = 9;

/** Give each run its own seed, since a backtest that is already stored is not run again. */
async function timeBacktest(server, settings) {
  let path;
  const ms = await elapsed(async () => ({ path } = await server.backtest('BENCH', settings)));
  const { records } = await server.json('GET', `${path}/records?limit=${ORIGINS}`);
  return { ms, valuesAtRisk: records.map((record) => record.var) };
}

function firstAndBest([first, ...later]) {
  const warmMs = Math.min(...later.map(({ ms }) => ms));
  return { firstMs: first.ms, warmMs, valuesAtRisk: first.valuesAtRisk };
}

export async function* refits() {
  const series = garchReturns(WINDOW + ORIGINS + 1);
  const rows = Array.from(series, (percent, day) => `${formatDate(FIRST_DAY + day)},${percent / 100}`);
  const ours = await withVolcast(async (server) => {
    await server.putDays('BENCH', ['date,return', ...rows].join('\n'), '24x7');
    const from = formatDate(FIRST_DAY + WINDOW);
    const settings = { models: ['garch'], from, window: WINDOW, refitEvery: 1, horizons: [1] };
    const runs = [];
    for (let seed = 0; seed <= REFIT_ROUNDS; seed++)
      runs.push(await timeBacktest(server, { ...settings, confidences: [0.99], seed }));
    return firstAndBest(runs);
  });
  const peer = await timePeer('arch', 'refits', { series, window: WINDOW }, { least: 2 });
  yield {
    ...comparedRow('250 daily GARCH-t refits, through the API', ours, peer, { reach: 10, aim: 30 }),
    note: peer.missing ? '' : checkAgreement('VaR', ours.valuesAtRisk, peer.valuesAtRisk, VAR_TOLERANCE),
  };
}

export async function* workers() {
  const prices = csvOf(sharePrices(FIVE_YEARS + 1000));
  const settings = { models: ['auto', 'har-cjn', 'log-har', 'gjr-garch'], refitEvery: 10, horizons: [1] };
  const withPrices = (workers, work) =>
    withVolcast(
      async (server) => {
        await server.postPrices('BENCH', prices);
        await server.valueAtRisk('BENCH');
        return work(server);
      },
      { workers },
    );
  // The two servers take turns, so that a change in the machine's speed meets both.
  const { one, two } = await withPrices(1, (first) =>
    withPrices(2, async (second) => {
      const runs = [[], []];
      for (let seed = 0; seed <= WORKER_ROUNDS; seed++)
        for (const [at, server] of [first, second].entries())
          runs[at].push(await timeBacktest(server, { ...settings, seed }));
      const [one, two] = runs.map(firstAndBest);
      return { one, two };
    }),
  );
  const target = { reach: 1.7, aim: 1.9 };
  yield {
    ...comparedRow('4 models over 1,000 days, on two workers', two, { ...one, name: 'one' }, target),
    note: checkAgreement('VaR', two.valuesAtRisk, one.valuesAtRisk, 0),
  };
}
