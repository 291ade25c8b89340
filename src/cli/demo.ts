import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { count } from '../engine/wording.js';
import { seriesPath } from '../api/paths.js';
import type { Reply } from '../library/series.js';
import { simulate, type SimulationOptions } from '../library/simulate.js';
import { Client } from './client.js';
import { addExamples } from './flags.js';
import { untilSignal } from './instance.js';
import { showPortfolioRisk } from './output/portfolio-risk.js';
import { amount, percent } from './output/table.js';
import { startServer } from './serve.js';
import { readSettings } from './settings.js';
import { marketAsCsv, pricesAsCsv } from './simulated-prices.js';

const POSITION = 1_000_000;

/** Their names say that they are simulated, wherever they show. */
const SERIES: Record<string, SimulationOptions & { calendar: string }> = {
  'SIM-US-SHARE': { calendar: 'XNYS', seed: 1 },
  'SIM-UK-SHARE': { calendar: 'XLON', seed: 2, days: 900 },
  'SIM-JP-SHARE': { calendar: 'XTKS', seed: 3, days: 900 },
  'SIM-DE-INDEX': { calendar: 'XETR', seed: 4, days: 900, preset: 'SVCJ' },
  'SIM-CURRENCY': { calendar: 'FX', seed: 5, days: 900, stepMinutes: 15, preset: 'SVJ' },
  'SIM-COIN': { calendar: '24x7', seed: 6, days: 900, stepMinutes: 15 },
};

/** Its series move together, so the short future hedges the shares. */
const BOOK = {
  path: '/v1/portfolios/SIM-BOOK',
  positions: [
    { symbol: 'SIM-BANK', value: 1_500_000, group: 'shares' },
    { symbol: 'SIM-MINER', value: 800_000, group: 'shares' },
    { symbol: 'SIM-RETAILER', value: 700_000, group: 'shares' },
    { symbol: 'SIM-FUTURE', value: -1_200_000, group: 'hedge', margined: true },
  ],
  limits: [
    { measure: 'var', amount: 100_000 },
    { measure: 'es', amount: 150_000, group: 'shares', confidence: 0.975 },
    { measure: 'loss', amount: 75_000 },
  ],
};

function post(client: Client, symbol: string): Promise<Reply<'addPrices'>> {
  const options = SERIES[symbol];
  return client.call(
    'POST',
    `${seriesPath(symbol)}/prices`,
    { calendar: options.calendar },
    [...pricesAsCsv(simulate(options))].join(''),
  );
}

async function firstVar(client: Client, symbol: string): Promise<void> {
  console.log(`POST ${seriesPath(symbol)}/prices?calendar=${SERIES[symbol].calendar}`);
  const { accepted } = await post(client, symbol);
  console.log(`  ${count(accepted, 'price')} over five years. They are simulated: this is no real market.\n`);

  console.log(`GET ${seriesPath(symbol)}/var?position=${POSITION}`);
  const { model, forDate, results } = await client.call<Reply<'getVar'>>('GET', `${seriesPath(symbol)}/var`, {
    position: POSITION,
    wait: 60,
  });
  const [risk] = results;
  console.log(`  For ${forDate}, on a position of ${amount(POSITION)} (model ${model}):`);
  console.log(`  Next-day 99% VaR    ${percent(risk.var)}, or ${amount(risk.varAmount)}`);
  console.log(`  Expected shortfall  ${percent(risk.es)}, or ${amount(risk.esAmount)}`);
}

async function portfolioVar(client: Client): Promise<void> {
  const { path, positions, limits } = BOOK;
  console.log('\nPOST /v1/prices?calendar=XNYS');
  const file = [
    ...marketAsCsv(
      positions.map(({ symbol }) => symbol),
      { seed: 10, days: 900, stepMinutes: 30 },
    ),
  ].join('');
  await client.call('POST', '/v1/prices', { calendar: 'XNYS' }, file);
  console.log(
    `  One file of ${positions.length} more simulated series.\n\nPUT ${path}\nGET ${path}/var?horizon=1,10`,
  );
  await client.call('PUT', path, {}, JSON.stringify({ positions, limits }));
  const risk = await client.call<Reply<'getPortfolioVar'>>('GET', `${path}/var`, {
    horizon: '1,10',
    wait: 60,
  });
  console.log(showPortfolioRisk(risk).replace(/^(?=.)/gm, '  '));
}

/** Runs a service of its own on a scratch folder, so that no real store is touched, and uses it as a client would. */
async function demo({ serve }: { serve?: boolean }): Promise<void> {
  const signalled = untilSignal();
  const folder = await mkdtemp(join(tmpdir(), 'volcast-demo-'));
  try {
    const port = serve ? process.env.VOLCAST_HTTP_PORT : '0';
    const server = await startServer(
      readSettings({
        VOLCAST_DATA_DIR: folder,
        VOLCAST_HTTP_PORT: port,
        VOLCAST_GRPC_PORT: '0',
        VOLCAST_LOG_LEVEL: 'error',
      }),
    );
    try {
      const client = new Client(server.url);
      const [first, ...others] = Object.keys(SERIES);
      await firstVar(client, first);
      await portfolioVar(client);
      if (!serve) return;
      for (const symbol of others) await post(client, symbol);
      await client.call('POST', `${seriesPath(first)}/backtests`);
      console.log(
        `\nThe dashboard is at ${server.url}/ with simulated series and a portfolio. Ctrl+C stops it and removes them.`,
      );
      await signalled;
    } finally {
      await server.stop();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export function define(command: Command): void {
  command
    .option('--serve', 'Keep running, with a dashboard of simulated series on VOLCAST_HTTP_PORT (8080).')
    .action(demo);
  addExamples(command, 'volcast demo', 'volcast demo --serve');
}
