import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS, formatDate, MINUTE_MS } from '../../dist/engine/market/dates.js';
import { memberReturns } from '../support/inputs.mjs';
import { ms, perSecond, times } from '../support/report.mjs';
import { requestRate } from '../support/request-rate.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed, median } from '../support/timing.mjs';

const [SERIES, MEMBERS] = [1000, 500];
const [ROUNDS, ROUND_MS] = [3, 3000];
const CSV = { 'content-type': 'text/csv' };

const atMost = (ratio, most) => `${most}×: ${ratio <= most ? 'within' : 'BEYOND'}`;
const priceAt = (time, series = 0) => (100 + 0.3 * Math.sin(time * (1e-5 + 1e-8 * series))).toFixed(3);

/** From midnight so many days ago until now, on the calendar 24x7, whose market is always open. */
function pricesUntilNow(days, stepMinutes) {
  const lines = ['time,price'];
  for (
    let time = (Math.floor(Date.now() / DAY_MS) - days) * DAY_MS;
    time < Date.now();
    time += stepMinutes * MINUTE_MS
  )
    lines.push(`${time},${priceAt(time)}`);
  return lines.join('\n');
}

/** Each series gets two years of daily rows, and then a price a minute since the start of yesterday. */
async function storeSeries(server, count) {
  const symbols = Array.from({ length: count }, (_, at) => `S${at}`);
  const [days, closes] = [520, symbols.map(() => 100)];
  const [returns, last] = [memberReturns(count, days), Math.floor(Date.now() / DAY_MS) - 3];
  const lines = Array.from({ length: days }, (_, back) => {
    const line = `${formatDate(last - back)},${closes.map((close) => close.toPrecision(7))}`;
    returns.forEach((own, at) => (closes[at] /= Math.exp(own[back] / 100)));
    return line;
  });
  await server.json(
    'POST',
    '/v1/daily?calendar=24x7',
    [`date,${symbols}`, ...lines.reverse()].join('\n'),
    CSV,
  );
  const prices = pricesUntilNow(2, 1);
  for (const symbol of symbols) await server.postPrices(symbol, prices, '24x7');
  return symbols;
}

function tick(server, symbols) {
  const now = Date.now();
  const rows = symbols.map((symbol, at) => `${symbol},${now},${priceAt(now, at)}`);
  return server.json('POST', '/v1/prices', ['symbol,time,price', ...rows].join('\n'), CSV);
}

async function settled(server, path) {
  while (!(await server.json('GET', `${path}?wait=60`)).results);
}

/** Does the work while every series gets a price each second. Gives its result, and the ticks a second that were sent. */
async function whileFed(server, symbols, work) {
  let [feeding, ticks] = [true, 0];
  const started = performance.now();
  const feed = (async () => {
    for (; feeding; ticks++) await Promise.all([tick(server, symbols), sleep(1000)]);
  })();
  const result = await work().finally(() => (feeding = false));
  await feed;
  return { ...result, fed: (1000 * ticks) / (performance.now() - started) };
}

/** The best rate of each list of paths, over rounds in which they take turns. */
async function bestRates(server, lists) {
  const rates = lists.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, paths] of lists.entries())
      rates[at] = Math.max(rates[at], await requestRate(server.url, paths, ROUND_MS));
  }
  return { rates };
}

/** The median time of each GET, when it is the first after new prices. */
async function afterTicks(server, symbols, paths, repeats) {
  const taken = paths.map(() => []);
  for (let run = 0; run < repeats; run++) {
    await tick(server, symbols);
    for (const [at, path] of paths.entries()) taken[at].push(await elapsed(() => server.bytes('GET', path)));
  }
  return taken.map(median);
}

export async function* live() {
  const { rates, fed, first } = await withVolcast(async (server) => {
    const symbols = await storeSeries(server, SERIES);
    const [ofVar, ofLive] = ['var', 'live'].map((route) =>
      symbols.map((symbol) => `/v1/series/${symbol}/${route}`),
    );
    for (const path of ofLive) await settled(server, path);
    const positions = symbols.slice(0, MEMBERS).map((symbol, at) => ({ symbol, value: at % 3 ? 1e5 : -1e5 }));
    await server.send('PUT', '/v1/portfolios/book', { positions });
    const book = '/v1/portfolios/book/live';
    await settled(server, book);
    return {
      first: await afterTicks(server, symbols, [ofLive.at(-1), book], 15),
      ...(await whileFed(server, symbols, () => bestRates(server, [ofVar, ofLive, [book]]))),
    };
  });
  const [ofVar, ofLive, ofBook] = rates;
  yield {
    job: 'Live risk of 1,000 fed series, requests a second',
    warm: perSecond(ofLive),
    against: `cached VaR ${perSecond(ofVar)}`,
    ratio: times(ofLive / ofVar),
    target: `0.5×: ${ofLive >= ofVar / 2 ? 'reached' : 'MISSED'}`,
    note: `the feed kept ${fed.toFixed(2)} ticks a second`,
  };
  yield {
    job: 'Live risk of a fed book of 500, requests a second',
    warm: perSecond(ofBook),
    against: `one series ${perSecond(ofLive)}`,
    ratio: `${times(ofLive / ofBook)} as long`,
    target: atMost(ofLive / ofBook, 20),
  };
  yield {
    job: 'The first of those after all 500 have moved',
    warm: ms(first[1]),
    against: `one series ${ms(first[0])}`,
    ratio: `${times(first[1] / first[0])} as long`,
    target: atMost(first[1] / first[0], 20),
  };
}

export async function* liveHistory() {
  const lengths = { SHORT: 60, LONG: 3650 };
  const paths = Object.keys(lengths).map((symbol) => `/v1/series/${symbol}/live`);
  const { taken } = await withVolcast(async (server) => {
    for (const [symbol, days] of Object.entries(lengths))
      await server.postPrices(symbol, pricesUntilNow(days, 5), '24x7');
    for (const path of paths) await settled(server, path);
    // The first request after a write is the slower, so each series has that place in turn.
    const one = await afterTicks(server, Object.keys(lengths), paths, 150);
    const other = await afterTicks(server, Object.keys(lengths), paths.toReversed(), 150);
    return { taken: [(one[0] + other[1]) / 2, (one[1] + other[0]) / 2] };
  });
  yield {
    job: 'Live risk after a new price, on ten years',
    warm: ms(taken[1]),
    against: `on 60 days ${ms(taken[0])}`,
    ratio: `${times(taken[1] / taken[0])} as long`,
    target: atMost(taken[1] / taken[0], 1.2),
  };
}
