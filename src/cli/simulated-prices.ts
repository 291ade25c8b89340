import { formatTime } from '../engine/market/dates.js';
import type { Simulation } from '../library/simulate.js';

const ROWS_PER_PIECE = 5000;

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

export function* pricesAsJson(simulation: Simulation): Generator<string> {
  yield '{"prices":[';
  yield* pieces(
    simulation,
    (time, price, row) => `${row > 0 ? ',' : ''}\n${JSON.stringify({ time, price })}`,
  );
  yield '\n]}\n';
}
