import { formatTime } from '../engine/market/dates.js';
import { simulate, type Simulation, type SimulationOptions } from '../library/simulate.js';
import { checkSymbol } from '../store/series/symbol.js';

const ROWS_PER_PIECE = 5000;
/** The share of each series' variance that is the market's, and so about their correlation. */
const MARKET_SHARE = 0.6;

function* pieces(
  { times, prices }: Simulation,
  write: (time: string, price: number, row: number) => string,
): Generator<string> {
  for (let start = 0; start < times.length; start += ROWS_PER_PIECE) {
    const rows = times.subarray(start, start + ROWS_PER_PIECE);
    yield Array.from(rows, (time, at) =>
      write(formatTime(time), Number(prices[start + at].toPrecision(8)), start + at),
    ).join('');
  }
}

export function* pricesAsCsv(simulation: Simulation): Generator<string> {
  yield 'time,price\n';
  yield* pieces(simulation, (time, price) => `${time},${price}\n`);
}

/** Each series' log price is a mix of one market's and of its own. */
export function* marketAsCsv(
  symbols: readonly string[],
  { seed = 1, ...options }: SimulationOptions,
): Generator<string> {
  symbols.forEach(checkSymbol);
  const market = simulate({ ...options, seed });
  yield 'symbol,time,price\n';
  for (const [at, symbol] of symbols.entries()) {
    const own = simulate({ ...options, seed: seed + at + 1 }).prices;
    const growth = (prices: Float64Array, row: number, share: number): number =>
      (prices[row] / prices[0]) ** Math.sqrt(share);
    const prices = own.map(
      (_, row) => own[0] * growth(market.prices, row, MARKET_SHARE) * growth(own, row, 1 - MARKET_SHARE),
    );
    const cell = symbol.includes('"') ? `"${symbol.replaceAll('"', '""')}"` : symbol;
    yield* pieces({ times: market.times, prices }, (time, price) => `${cell},${time},${price}\n`);
  }
}

export function* pricesAsJson(simulation: Simulation): Generator<string> {
  yield '{"prices":[';
  yield* pieces(
    simulation,
    (time, price, row) => `${row > 0 ? ',' : ''}\n${JSON.stringify({ time, price })}`,
  );
  yield '\n]}\n';
}
