import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCalendar } from '../engine/market/calendars/create.js';
import { DAY_MS, formatTime } from '../engine/market/dates.js';
import { simulatePrices } from '../engine/market/simulator/simulate-prices.js';
import { count } from '../engine/wording.js';
import { startServer } from './serve.js';
import { readSettings } from './settings.js';

const DAYS = 1260;
const POSITION = 1_000_000;

/** Five years of five-minute prices that end with the last close. */
function simulatedCsv(): string {
  const calendar = createCalendar({ calendar: 'XNYS' });
  let from = Math.floor(Date.now() / DAY_MS) + 1;
  for (let days = 0; days < DAYS;)
    if ((calendar.sessions(--from).at(-1)?.close ?? Infinity) <= Date.now()) days++;
  const { times, prices } = simulatePrices({ calendar, from, days: DAYS, seed: 1, stepMinutes: 5 });
  return `time,price\n${Array.from(times, (time, row) => `${formatTime(time)},${prices[row].toPrecision(7)}\n`).join('')}`;
}

async function call<Reply>(url: string, init?: RequestInit): Promise<Reply> {
  const reply = await fetch(url, init);
  if (reply.status !== 200) throw new Error(`${url} answered ${reply.status}: ${await reply.text()}`);
  return (await reply.json()) as Reply;
}

/** Starts a service of its own on a scratch folder, uses it as a client would, and stops it. */
export async function demo(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'volcast-demo-'));
  const server = await startServer(
    readSettings({
      VOLCAST_DATA_DIR: folder,
      VOLCAST_HTTP_PORT: '0',
      VOLCAST_GRPC_PORT: '0',
      VOLCAST_LOG_LEVEL: 'error',
    }),
  );
  try {
    const series = `${server.url}/v1/series/DEMO`;
    console.log(`POST ${series}/prices?calendar=XNYS`);
    const { accepted } = await call<{ accepted: number }>(`${series}/prices?calendar=XNYS`, {
      method: 'POST',
      body: simulatedCsv(),
    });
    console.log(
      `  ${count(accepted, 'price')} over ${count(DAYS, 'day')}. They are simulated: this is no real market.\n`,
    );

    const query = `${series}/var?position=${POSITION}&wait=60`;
    console.log(`GET ${query}`);
    const { model, forDate, results } = await call<{
      model: string;
      forDate: string;
      results: Record<string, number>[];
    }>(query);
    const show = (loss: number, amount: number): string =>
      `${(100 * loss).toFixed(2)}%, or ${Math.round(amount).toLocaleString('en')}`;
    console.log(`  For ${forDate}, on a position of ${POSITION.toLocaleString('en')} (model ${model}):`);
    console.log(`  Next-day 99% VaR    ${show(results[0].var, results[0].varAmount)}`);
    console.log(`  Expected shortfall  ${show(results[0].es, results[0].esAmount)}`);
  } finally {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
