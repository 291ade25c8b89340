// A desk's evening on each back end: a closing day is posted to every series while clients poll for VaR.
// On Linux, after `npm run build`: node bench/load.mjs [--series 1000] [--days 1260] [--only embedded|redis]
import { availableParallelism, cpus, loadavg } from 'node:os';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { FAMILIES } from '../dist/store/store.js';
import { stockPrices, yearOfBars } from './load/prices.mjs';
import { startService } from './load/service.mjs';

const { values: options } = parseArgs({
  options: {
    series: { type: 'string', default: '1000' },
    days: { type: 'string', default: '1260' },
    only: { type: 'string' },
    'no-storage': { type: 'boolean' },
  },
});
/** Series share simulated paths, to spare the simulation. The service shares nothing between series. */
const PATHS = 20;
const WRITERS = 4;
const POLLERS = 4;
const POLL_PAUSE_MS = 10;
const IDLE_MS = 5000;
const GIVE_UP_MS = 900_000;
const FORECASTS = 'jobs_total{kind="forecast",outcome="succeeded"}';

const symbols = Array.from({ length: Number(options.series) }, (_, index) => `S${index}`);
const paths = Array.from({ length: Math.min(PATHS, symbols.length) }, (_, seed) =>
  stockPrices(Number(options.days), seed),
);
const p99 = (values) => values.sort((a, b) => a - b)[Math.floor(0.99 * values.length)];
const megabytes = (bytes) => bytes / 1e6;
const secondsSince = (start) => (performance.now() - start) / 1000;

async function postTo(service, targets, part, errors) {
  const waiting = targets.entries();
  const write = async () => {
    for (const [index, symbol] of waiting) {
      const reply = await service.send(
        'POST',
        `/v1/series/${symbol}/prices?calendar=XNYS`,
        paths[index % PATHS][part],
      );
      if (reply.status !== 200) errors.push(reply);
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, write));
}

/** Posts each path's history once and copies it within the store, which takes a fraction of the time. */
async function loadHistory(service, errors) {
  await postTo(service, symbols.slice(0, PATHS), 'history', errors);
  const store = await service.openStore();
  const everything = Object.fromEntries(FAMILIES.map((family) => [family, 'all']));
  for (let path = 0; path < paths.length; path++) {
    const { record, chunks } = await store.read(symbols[path], everything);
    const writes = FAMILIES.flatMap((family) =>
      [...chunks[family]].map(([chunk, bytes]) => ({ family, chunk, bytes })),
    );
    for (let copy = path + PATHS; copy < symbols.length; copy += PATHS)
      await store.commit(undefined, { ...record, id: `copy-${copy}`, symbol: symbols[copy] }, writes);
  }
  await store.close();
}

/** Polls the series in turn while `action` runs, and gives the milliseconds of each reply that was cached. */
async function pollDuring(service, errors, action) {
  const times = [];
  let [turn, polling] = [0, true];
  const poll = async () => {
    for (; polling; await sleep(POLL_PAUSE_MS)) {
      const started = performance.now();
      // A prime stride, so that the pollers do not follow the writers.
      const reply = await service.send(
        'GET',
        `/v1/series/${symbols[(7919 * turn++) % symbols.length]}/var?wait=0`,
      );
      if (reply.status === 200) times.push(performance.now() - started);
      else if (reply.status !== 202) errors.push(reply);
    }
  };
  const pollers = Array.from({ length: POLLERS }, poll);
  await action().finally(() => (polling = false));
  await Promise.all(pollers);
  return times;
}

/** Waits until the service has computed this many forecasts, and a book then shows every VaR as wanted. */
async function untilComputed(service, forecasts, isWanted, wait = 0) {
  for (const started = performance.now(); performance.now() - started < GIVE_UP_MS; await sleep(250)) {
    if ((await service.metric(FORECASTS)) < forecasts) continue;
    const { series } = JSON.parse(
      (await service.send('GET', `/v1/var?wait=${wait}&symbols=${symbols}`)).text,
    );
    if (series.every((entry) => entry.results && isWanted(entry))) return;
  }
  throw new Error('Some VaR never became fresh.');
}

async function evening(backEnd) {
  const service = await startService(backEnd);
  const errors = [];
  let peakBytes = 0;
  const sampler = setInterval(
    () => (peakBytes = Math.max(peakBytes, service.resources().volcast.bytes)),
    100,
  );

  await loadHistory(service, errors);
  await untilComputed(service, 0, () => true, 60);
  const idle = await pollDuring(service, errors, () => sleep(IDLE_MS));

  const [forecasts, before] = [await service.metric(FORECASTS), service.resources()];
  let postSeconds, freshSeconds;
  const busy = await pollDuring(service, errors, async () => {
    const closing = performance.now();
    await postTo(service, symbols, 'closingDay', errors);
    postSeconds = secondsSince(closing);
    await untilComputed(service, forecasts + symbols.length, ({ asOf }) => asOf === paths[0].closingDate);
    freshSeconds = secondsSince(closing);
  });
  const after = service.resources();
  const storedBytes = await service.metric('store_bytes{state="used"}');
  clearInterval(sampler);
  await service.stop();

  for (const { status, text } of errors.slice(0, 5)) console.error(status, text);
  if (errors.length > 0) process.exitCode = 1;
  return {
    'Errors (aim: 0)': errors.length,
    'Posting the closing day, s': postSeconds,
    'Until every VaR is fresh, s (aim: under 30)': freshSeconds,
    'CPU time of volcast in that, s': after.volcast.cpuSeconds - before.volcast.cpuSeconds,
    'CPU time of Redis in that, s': after.redis && after.redis.cpuSeconds - before.redis.cpuSeconds,
    'Cached GET, p99 when idle, ms': p99(idle),
    'The same during the refresh (aim: 5 times that, or 25)': p99(busy),
    'Peak memory of volcast, MB': megabytes(peakBytes),
    'Memory of Redis, MB': after.redis && megabytes(after.redis.bytes),
    'Store, MB': megabytes(storedBytes),
  };
}

async function yearOfMinutes(backEnd, decimals) {
  const service = await startService(backEnd);
  const before = await service.metric('store_bytes{state="used"}');
  for (const day of yearOfBars(decimals)) {
    const reply = await service.send('POST', '/v1/series/COIN/prices?calendar=24x7', day);
    if (reply.status !== 200) throw new Error(reply.text);
  }
  const after = await service.metric('store_bytes{state="used"}');
  await service.stop();
  return megabytes(after - before);
}

console.log(
  `${symbols.length} series of ${options.days} days; ${availableParallelism()} cores (${cpus()[0].model}), ` +
    `Node ${process.version}, load average ${loadavg()[0].toFixed(1)}`,
);
const table = {};
for (const backEnd of options.only ? [options.only] : ['embedded', 'redis']) {
  const figures = await evening(backEnd);
  if (!options['no-storage']) {
    figures['A 24x7 year of one-minute bars in cents, MB (aim: 12)'] = await yearOfMinutes(backEnd, 2);
    figures['The same with 17 digits, MB'] = await yearOfMinutes(backEnd);
  }
  for (const [name, value] of Object.entries(figures))
    if (value !== undefined) (table[name] ??= {})[backEnd] = Number(value.toFixed(1));
}
console.table(table);
