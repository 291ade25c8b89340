// How a portfolio's members stand against one another and the clock, from their records alone.
import { formatDate, readDate } from '../../engine/market/dates.js';
import { type Member, symbolsOf } from '../../engine/portfolio/portfolio.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise, setOption } from '../../engine/remedy.js';
import { count, listNames, quote } from '../../engine/wording.js';
import type { DataState } from '../../jobs/documents.js';
import { type JointReference, jointState } from '../../jobs/portfolio/members.js';
import { rulesOf } from '../../store/series/history.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { freshnessOf } from '../series/lookup.js';
import type { Service } from '../service.js';

export interface StandingInput {
  asOf?: string;
  missing?: 'wait' | 'carry';
}

export interface Standing {
  reference: JointReference;
  state: DataState;
  /** Those of the members and their proxies. */
  records: SeriesRecord[];
  stale: boolean;
  warnings: Warning[];
}

const MOST_NAMED = 20;

export async function requireRecords(
  { store }: Service,
  symbols: readonly string[],
): Promise<SeriesRecord[]> {
  const records = await store.records(symbols);
  const unknown = symbols.filter((_, at) => !records[at]);
  if (unknown.length === 0) return records as SeriesRecord[];
  const detail = `There is no series ${listNames(unknown, 200)}. Send the prices of each, or leave it out.`;
  throw new Problem('not-found', 'series_not_found', detail);
}

function behindWarning(behind: readonly { symbol: string; lastFinal: number }[], carried: boolean): Warning {
  const named = behind
    .slice(0, MOST_NAMED)
    .map(({ symbol, lastFinal }) => `${quote(symbol)} ends on ${formatDate(lastFinal)}`);
  const others =
    behind.length > MOST_NAMED ? `, and ${count(behind.length - MOST_NAMED, 'other')} early too` : '';
  const effect = carried
    ? 'They are carried on with their last prices and forecasts.'
    : advise`So this is as of the last day that all have reached. To go on with their last prices, ${setOption('missing', 'carry')}.`;
  return {
    code: 'members_behind',
    ...advise`Some series lag behind the others: ${named.join(', ')}${others}. ${effect}`,
  };
}

/** The date is the last by which every series is final or did not trade, unless `missing` says to go on. */
export async function standingOf(
  service: Service,
  members: Member[],
  { asOf, missing }: StandingInput,
): Promise<Standing> {
  const wanted = asOf === undefined ? Infinity : readDate(asOf, 'asOf');
  const [records, now] = [await requireRecords(service, symbolsOf(members)), Date.now()];
  const isHeld = new Map(members.map(({ symbol, held }) => [symbol, held]));
  const proxied = new Set(members.flatMap(({ symbol, proxy }) => (proxy ? symbol : [])));
  const series = records.map((record) => ({ record, symbol: record.symbol, ...freshnessOf(record, now) }));
  const empty = series.filter(({ symbol, lastFinal }) => lastFinal === undefined && !proxied.has(symbol));
  // A series that only serves as a proxy may end early, since only its first days are used.
  const needed = series.flatMap(({ record, symbol, lastFinal, stale }) =>
    lastFinal === undefined || !isHeld.has(symbol)
      ? []
      : { symbol, lastFinal, stale, next: rulesOf(record.options).calendar.nextTradingDay(lastFinal) },
  );
  if (empty.length > 0 || !needed.some(({ symbol }) => isHeld.get(symbol))) {
    const symbols = (empty.length > 0 ? empty : series).map(({ symbol }) => symbol);
    throw new Problem(
      'unprocessable',
      'not_enough_days',
      `There is no final day of ${listNames(symbols, 200)} yet. Send their prices.`,
    );
  }

  const latest = Math.min(
    wanted,
    Math.max(...needed.map(({ symbol, lastFinal }) => (isHeld.get(symbol) ? lastFinal : -Infinity))),
  );
  const behind = needed.filter(({ next }) => next <= latest).sort((a, b) => a.lastFinal - b.lastFinal);
  const through = missing === 'carry' ? latest : Math.min(latest, ...behind.map(({ next }) => next - 1));
  const ends = series.flatMap(({ symbol, through: end }): JointReference['ends'] =>
    end < through ? [[symbol, end]] : [],
  );
  const reference = { members, through, ends };
  return {
    reference,
    records,
    state: jointState(records, reference),
    stale: needed.some(({ stale }) => stale),
    warnings: behind.length > 0 ? [behindWarning(behind, missing === 'carry')] : [],
  };
}

/** The standing's warnings, with one more when the answer is as of another day than the one asked for. */
export function standingWarnings(
  { warnings }: Standing,
  { asOf }: StandingInput,
  answered: string,
): Warning[] {
  if (asOf === undefined || asOf === answered) return warnings;
  const detail = `${asOf} is not a day that all the members have reached, so this is as of ${answered}, the last one before it.`;
  return [...warnings, { code: 'as_of_moved', detail }];
}
