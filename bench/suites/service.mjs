import {
  csvOf,
  FIVE_YEARS,
  garchReturns,
  minutePrices,
  PRICES_A_DAY,
  sharePrices,
} from '../support/inputs.mjs';
import { timePeer } from '../support/peers.mjs';
import { program, scratchFile, scratchPath } from '../support/processes.mjs';
import {
  checkAgreement,
  comparedRow,
  megabytes,
  ms,
  perSecond,
  timedRow,
  times,
  verdict,
} from '../support/report.mjs';
import { requestRate } from '../support/request-rate.mjs';
import { Server, withVolcast } from '../support/server.mjs';
import { elapsed, firstAndWarm, median } from '../support/timing.mjs';

const RATE_ROUNDS = 4;
const RATE_ROUND_MS = 1500;
const FRESH_DAYS = 40;

/** Each run posts to a new series, and deletes it before its forecast is computed in the background. */
export function timeUpload(csv) {
  return withVolcast(async (server) => {
    let days;
    const timing = await firstAndWarm(async () => {
      const taken = await elapsed(() => server.postPrices('BENCH', csv, '24x7'));
      days ??= (await server.json('GET', '/v1/series/BENCH/realized?limit=10000')).days;
      await server.bytes('DELETE', '/v1/series/BENCH');
      return taken;
    });
    return { ...timing, rv: days.map((day) => day.rv) };
  });
}

export async function* csv() {
  const prices = csvOf(minutePrices(1_000_000));
  const ours = await timeUpload(prices);
  const peer = await timePeer('pandas', 'csv', { path: scratchFile('prices.csv', prices) });
  // The first price lies on a boundary, so here it closes a day of its own. The last day is not whole.
  const agreement = peer.rv && checkAgreement('rv', ours.rv.slice(-601, -1), peer.rv.slice(-601, -1), 1e-9);
  yield {
    ...comparedRow('A million CSV prices posted and measured', ours, peer, { reach: 1.5, aim: 4 }),
    note: [agreement, `peak ${megabytes(ours.peakMb)}`].filter(Boolean).join('; '),
  };
}

export async function* cached() {
  const path = '/v1/series/BENCH/var';
  const [ours, bare] = [[], []];
  await withVolcast(async (server) => {
    await server.postPrices('BENCH', csvOf(sharePrices()));
    await server.valueAtRisk('BENCH');
    const reply = scratchFile('reply.json', await server.bytes('GET', path));
    const fastify = await Server.start([program('bare-fastify.mjs'), reply]);
    await fastify.use(async () => {
      for (let round = 0; round < RATE_ROUNDS; round++) {
        ours.push(await requestRate(server.url, path, RATE_ROUND_MS));
        bare.push(await requestRate(fastify.url, path, RATE_ROUND_MS));
      }
    });
  });
  const [ourBest, bareBest] = [Math.max(...ours.slice(1)), Math.max(...bare.slice(1))];
  yield {
    job: 'Cached VaR, requests a second',
    first: perSecond(ours[0]),
    warm: perSecond(ourBest),
    against: `Fastify ${perSecond(bareBest)}`,
    ratio: `${times(ourBest / bareBest)} (${times(ours[0] / bare[0])})`,
    target: verdict(ourBest / bareBest, { reach: 0.6, aim: 0.9 }),
  };
}

export async function* fresh() {
  const prices = sharePrices(FIVE_YEARS + FRESH_DAYS + 1);
  const closes = [...prices.times.keys()]
    .slice(-(FRESH_DAYS + 2) * PRICES_A_DAY)
    .filter((row) => !(prices.times[row + 1] - prices.times[row] < 3_600_000))
    .slice(-FRESH_DAYS - 1);
  const runs = [];
  const ours = await withVolcast((server) =>
    firstAndWarm(
      async (day) => {
        await server.postPrices('BENCH', csvOf(prices, day === 0 ? 0 : closes[day - 1] + 1, closes[day]));
        const lastPrice = csvOf(prices, closes[day], closes[day] + 1);
        runs[day] = await elapsed(async () => {
          const { dataVersion } = await server.postPrices('BENCH', lastPrice);
          const answer = await server.valueAtRisk('BENCH');
          if (answer.dataVersion !== dataVersion) throw new Error('The VaR is not of the last price.');
        });
        return runs[day];
      },
      { least: FRESH_DAYS },
    ),
  );
  const peer = await timePeer('arch', 'garch', { series: garchReturns(4000) });
  // Each day is a different fit, so the best of them would flatter.
  const usual = { ...ours, warmMs: median(runs) };
  yield {
    ...comparedRow("A day's last price to a fresh auto VaR", usual, peer, { reach: 0.5, aim: 1 }),
    note: `the median day; the best took ${ms(ours.warmMs)}`,
  };
}

/** The server is restarted on the stored prices, so the first run has nothing in memory and no compiled code. */
export async function* firstVar() {
  const [prices, dataDir, series] = [csvOf(sharePrices()), scratchPath('data'), 6];
  await withVolcast(
    async (server) => {
      for (let at = 0; at < series; at++) await server.postPrices(`S${at}`, prices);
    },
    // With no worker, nothing is fitted ahead of the question.
    { dataDir, workers: 0 },
  );
  const timing = await withVolcast(
    (server) =>
      firstAndWarm((at) => elapsed(() => server.valueAtRisk(`S${at}`, '1,10')), { least: series - 1 }),
    { dataDir },
  );
  yield {
    ...timedRow('Five stored years to 1-day and 10-day VaR', timing),
    target: `1 s: ${timing.firstMs < 1000 ? 'aim met' : 'MISSED'}`,
    note: `peak ${megabytes(timing.peakMb)}`,
  };
}
