import { formatDate } from '../../dist/engine/market/dates.js';
import { FIVE_YEARS, memberReturns } from '../support/inputs.mjs';
import { timePeer } from '../support/peers.mjs';
import { timeEngine } from '../support/processes.mjs';
import { comparedRow, megabytes, ms, timedRow, times } from '../support/report.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed, firstAndWarm } from '../support/timing.mjs';

/** 2015-01-01. */
const FIRST_DAY = 16_436;
const MEMBERS_A_FILE = 250;
/** The days behind the correlations of the portfolio model `auto`. */
const SCENARIOS = 500;

/** A third of the positions are short. */
const valuesOf = (members) => Array.from({ length: members }, (_, at) => (at % 3 === 2 ? -1e5 : 1e5 + at));
const within = (ratio, most) => `${most}×: ${ratio <= most ? 'within' : 'BEYOND'}`;

/** Stores new series, and a portfolio of them under this name. */
async function storeBook(server, name, members, days = FIVE_YEARS) {
  const symbols = Array.from({ length: members }, (_, at) => `${name}S${at}`);
  for (let first = 0; first < members; first += MEMBERS_A_FILE) {
    const some = symbols.slice(first, first + MEMBERS_A_FILE);
    const [returns, closes] = [memberReturns(some.length, days, first), some.map(() => 100)];
    const lines = Array.from({ length: days + 1 }, (_, day) => {
      if (day > 0) returns.forEach((own, at) => (closes[at] *= Math.exp(own[day - 1] / 100)));
      return `${formatDate(FIRST_DAY + day)},${closes.map((close) => close.toPrecision(7))}`;
    });
    const file = [`date,${some}`, ...lines].join('\n');
    await server.json('POST', '/v1/daily?calendar=24x7', file, { 'content-type': 'text/csv' });
  }
  const positions = valuesOf(members).map((value, at) => ({ symbol: symbols[at], value }));
  await server.send('PUT', `/v1/portfolios/${name}`, { positions });
  return symbols;
}

async function varOf(server, name) {
  for (;;) {
    const { results } = await server.json('GET', `/v1/portfolios/${name}/var?wait=60`);
    if (results) return results[0].varAmount;
  }
}

/** Each run has series of its own, so that no fit is stored. */
function timeColdBook(members, repeats) {
  return withVolcast(async (server) => {
    let varAmount;
    const timed = await firstAndWarm(async (run) => {
      await storeBook(server, `R${run}`, members);
      return elapsed(async () => (varAmount = await varOf(server, `R${run}`)));
    }, repeats);
    return { ...timed, varAmount };
  });
}

export async function* coldBook() {
  const ours = await timeColdBook(100, { least: 4 });
  const input = { series: memberReturns(100, FIVE_YEARS), values: valuesOf(100) };
  const peer = await timePeer('arch', 'coldBook', input, { least: 2 });
  yield {
    ...comparedRow('VaR of 100 unfitted members, through the API', ours, peer, { reach: 10, aim: 20 }),
    note: peer.missing ? '' : `VaR ${times(ours.varAmount / peer.varAmount)} the peer's`,
  };
}

export async function* whatIf() {
  const input = { series: memberReturns(500, SCENARIOS), values: valuesOf(500) };
  const peer = await timePeer('numpy', 'whatIf', input);
  const served = await withVolcast(async (server) => {
    const [symbol] = await storeBook(server, 'book', 500);
    await varOf(server, 'book');
    const trade = (run) => ({ portfolio: 'book', positions: [{ symbol, value: 1000 * run + 1 }] });
    return firstAndWarm((run) => elapsed(() => server.send('POST', '/v1/what-if', trade(run))));
  });
  const rows = {
    'Components of 500 positions, in the engine': await timeEngine('whatIf', input),
    'A what-if on 500 positions, through the API': served,
  };
  for (const [job, ours] of Object.entries(rows)) {
    const ratio = ours.warmMs / peer.warmMs;
    yield peer.missing
      ? timedRow(job, ours)
      : {
          ...timedRow(job, ours),
          against: `numpy ${ms(peer.warmMs)}`,
          ratio: `${times(ratio)} as long`,
          target: within(ratio, 3),
        };
  }
}

export async function* largeBook() {
  const [usual, large] = [await timeColdBook(500, { least: 1 }), await timeColdBook(5000, { least: 1 })];
  const [time, memory] = [large.warmMs / usual.warmMs, large.peakMb / usual.peakMb];
  yield {
    ...timedRow('VaR of 5,000 unfitted members', large),
    against: `500: ${ms(usual.warmMs)}`,
    ratio: `${times(time)} as long`,
    target: within(Math.max(time, memory), 12),
    note: `peak ${megabytes(usual.peakMb)} to ${megabytes(large.peakMb)}`,
  };
}

export async function* bookBacktest() {
  const settings = { models: ['auto'], from: formatDate(FIRST_DAY + FIVE_YEARS), horizons: [1] };
  const { book, members } = await withVolcast(async (server) => {
    const symbols = await storeBook(server, 'book', 50, FIVE_YEARS + 1000);
    const time = (work) => firstAndWarm((seed) => elapsed(() => work({ ...settings, seed })), { least: 1 });
    return {
      members: await time(async (request) => {
        for (const symbol of symbols) await server.backtest(symbol, request);
      }),
      book: await time((request) => server.backtest('book', request, 'portfolios')),
    };
  });
  const ratio = book.warmMs / members.warmMs;
  yield {
    ...timedRow('Backtest of 50 members over 1,000 days', book),
    against: `their own: ${ms(members.warmMs)}`,
    ratio: `${times(ratio)} as long`,
    target: within(ratio, 1.5),
  };
}
