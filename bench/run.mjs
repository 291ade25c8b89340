// npm run bench [names]. docs/performance.md gives the method.
import { availableParallelism, cpus, loadavg } from 'node:os';
import { arma, family, garch, logHar, markov, paths } from './suites/estimation.mjs';
import { refits, workers } from './suites/backtests.mjs';
import { dailyBook } from './suites/daily-book.mjs';
import { growth } from './suites/growth.mjs';
import { live, liveHistory } from './suites/live.mjs';
import { models } from './suites/models.mjs';
import { bookBacktest, coldBook, largeBook, whatIf } from './suites/portfolios.mjs';
import { cached, csv, firstVar, fresh } from './suites/service.mjs';
import { shared, sharedRedis } from './suites/sharing.mjs';
import { command, start } from './suites/start-up.mjs';
import { peerVersions } from './support/peers.mjs';
import { printHeading, printRow } from './support/report.mjs';
import { CLOCK } from './support/timing.mjs';

const SUITES = {
  garch,
  family,
  'log-har': logHar,
  paths,
  refits,
  arma,
  markov,
  csv,
  'daily-book': dailyBook,
  cached,
  fresh,
  live,
  'live-history': liveHistory,
  shared,
  'shared-redis': sharedRedis,
  workers,
  start,
  command,
  'first-var': firstVar,
  'cold-book': coldBook,
  'what-if': whatIf,
  'large-book': largeBook,
  'book-backtest': bookBacktest,
  growth,
  models,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}`);
console.log(`Node ${process.versions.node}; ${await peerVersions()}`);
if (CLOCK === 'cpu') console.log('The engine and the peers are timed by CPU time, the service by the clock.');
printHeading();
for (const name of names) {
  try {
    for await (const row of SUITES[name]()) printRow(row);
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  }
}
