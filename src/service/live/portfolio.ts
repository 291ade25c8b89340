import pMap from 'p-map';
import type { Static } from 'typebox';
import { bookSpells, moveHoldings, type BookSpell } from '../../engine/live/book.js';
import { nextBookDay } from '../../engine/live/clock.js';
import type { Outlook } from '../../engine/live/outlook.js';
import { formatDate, formatTime, readDate } from '../../engine/market/dates.js';
import { grossExposure, NONE } from '../../engine/portfolio/holdings.js';
import { withLosses } from '../../engine/portfolio/limits.js';
import { type Member, membersOf, symbolsOf } from '../../engine/portfolio/portfolio.js';
import { foldWarnings } from '../../engine/portfolio/warnings.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { subjectRevision } from '../../store/subject.js';
import { checkReplyRows } from '../forecasts/cost.js';
import { DEFAULTS } from '../forecasts/schemas.js';
import { defineOperation, Pending, type Call, type Table } from '../operation.js';
import { requirePortfolio } from '../portfolios/portfolios.js';
import { bookOf, resultOf } from '../portfolios/risk.js';
import { requireRecords } from '../portfolios/standing.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { type BookDay, bookDayAt, memberWarnings, standingsOf } from './book-day.js';
import { cachePerService, readMoment, secondOf, staleWarning } from './moment.js';
import { type Morning, obtainMorning } from './morning.js';
import { livePosition, portfolioLiveInput, portfolioLiveReply, SPELLS } from './schemas.js';

type Input = Static<typeof portfolioLiveInput>;
type Reply = Static<typeof portfolioLiveReply>;

/** The last reply to a request about one version of a portfolio, with all that the next one may reuse. */
interface Asked {
  members: Member[];
  symbols: string[];
  records: SeriesRecord[];
  second: number;
  day: BookDay;
  morning: Morning;
  atOpen: BookSpell[];
  outlooks: Outlook[];
  reply: Reply;
}

const lastAsked = cachePerService<Asked>(256);
/** The scenarios in their three forms take 32 bytes a value. */
const [VALUE_BYTES, ROW_BYTES] = [32, 200];
const STORE_READS_AT_ONCE = 100;

function isSameDay(one: BookDay, other: BookDay): boolean {
  return (
    one.firstOpen === other.firstOpen && one.plans.every(({ name }, at) => name === other.plans[at].name)
  );
}

/** Reads the prices of the members that have changed. */
async function outlooksAt(
  service: Service,
  { days }: Morning,
  { plans }: BookDay,
  at: number,
  call: Call,
): Promise<Outlook[]> {
  const outlooks = days.map((day, member) => day.known(plans[member].records[0], at));
  const [changed, pause] = [
    outlooks.flatMap((outlook, member) => (outlook ? [] : member)),
    pacer(call.caller),
  ];
  const read = async (member: number): Promise<void> => {
    await pause();
    outlooks[member] = await days[member].read(service, plans[member].records[0], at);
  };
  await pMap(changed, read, { concurrency: STORE_READS_AT_ONCE });
  return outlooks as Outlook[];
}

/** `earlier` are the results of the same outlooks, if they are known. */
function replyOf(
  portfolio: PortfolioRecord,
  { morning, day, atOpen, outlooks }: Pick<Asked, 'morning' | 'day' | 'atOpen' | 'outlooks'>,
  confidences: readonly number[],
  at: number,
  earlier: Reply['results'] | undefined,
): Reply {
  const { model, asOf, engineVersion, warnings } = morning.envelope;
  const members = standingsOf(morning, day, outlooks, at);
  const holdings = moveHoldings(
    morning.holdings,
    members.map(({ move }) => move),
  );
  const profitSoFar = holdings.reduce((total, { profit }) => total + profit, 0);
  const results = (): Reply['results'] => {
    const restOfDay = bookSpells(morning.scenarios.restOfDay(members), holdings, confidences);
    const nextDay = bookSpells(morning.scenarios.nextDay(members), holdings, confidences);
    return confidences.map((confidence, each) => ({
      confidence,
      breached: -profitSoFar > atOpen[each].varAmount,
      atOpen: atOpen[each],
      restOfDay: restOfDay[each],
      nextDay: nextDay[each],
    }));
  };
  const times = new Map<number, string>();
  const timeOf = (time = 0): string | null =>
    time > 0 ? (times.get(time) ?? (times.set(time, formatTime(time)).get(time) as string)) : null;
  const stale = nextBookDay(readDate(asOf, 'asOf'), day.held) < day.date;
  return {
    ...bookOf(portfolio),
    grossExposure: grossExposure(holdings),
    netExposure: holdings.reduce((total, { exposure }) => total + exposure, 0),
    model,
    asOf,
    date: formatDate(day.date),
    at: formatTime(at),
    lastPriceAt: timeOf(Math.max(...outlooks.map(({ last }) => last?.time ?? 0))),
    state: members.some(({ state }) => state === 'open') ? 'open' : 'closed',
    stale,
    engineVersion,
    profitSoFar,
    ...(morning.limits && { limits: withLosses(morning.limits, holdings) }),
    warnings: [
      ...(stale ? [staleWarning(asOf, day.date)] : []),
      ...foldWarnings(memberWarnings(morning, outlooks, at)),
      ...warnings,
    ],
    positions: holdings.map(({ symbol, group, exposure, move, profit, legs: [{ term }] }) => {
      const { outlook, state } = members[term.asset === NONE ? term.rate : term.asset];
      const lastPriceAt = timeOf(outlook.last?.time);
      const row = { symbol, exposure, returnSoFar: move, profitSoFar: profit, lastPriceAt, state };
      return group === undefined ? row : { ...row, group };
    }),
    results: earlier ?? results(),
  };
}

async function portfolioLiveRisk(service: Service, input: Input, call: Call): Promise<Reply | Pending> {
  const { missing, wait } = input;
  const portfolio = await requirePortfolio(service, input.name);
  const confidences = [...new Set(input.confidence ?? DEFAULTS.confidence)];
  const rows =
    (1 + SPELLS.length * confidences.length) * (portfolio.positions.length + portfolio.cash.length);
  checkReplyRows(rows);
  const request = JSON.stringify([subjectRevision(portfolio), input.at, missing, confidences]);
  const last = lastAsked(service).get(request);
  const members = last?.members ?? membersOf(portfolio);
  const symbols = last?.symbols ?? symbolsOf(members);
  const [records, now] = [await requireRecords(service, symbols), Date.now()];
  const isUnchanged = ({ id, dataVersion }: SeriesRecord, at: number): boolean =>
    id === records[at].id && dataVersion === records[at].dataVersion;
  if (last?.second === secondOf(now) && last.records.every(isUnchanged)) {
    service.observer.cacheLookup?.(true);
    return last.reply;
  }

  const at = readMoment(input.at, now);
  const day = bookDayAt(members, new Map(records.map((record) => [record.symbol, record])), at, now);
  const same = last && isSameDay(day, last.day) ? last : undefined;
  const close = { asOf: formatDate(day.firstOpen - 1), missing, wait };
  const morning =
    same?.morning ??
    (await obtainMorning(service, portfolio, day.plans, close, resultOf(portfolio, 'live', input), call));
  if (morning instanceof Pending) return morning;
  const atOpen = same?.atOpen ?? bookSpells(morning.scenarios.atOpen, morning.holdings, confidences);
  const outlooks = await outlooksAt(service, morning, day, at, call);
  const still = same?.outlooks.every((outlook, member) => outlook === outlooks[member]);
  const state = { members, symbols, records, second: secondOf(now), day, morning, atOpen, outlooks };
  const reply = replyOf(portfolio, state, confidences, at, still ? same?.reply.results : undefined);
  lastAsked(service).set(
    request,
    { ...state, reply },
    { size: VALUE_BYTES * morning.size + ROW_BYTES * rows },
  );
  return reply;
}

/** A row for each confidence, period and position, beside the amounts of the whole. */
function liveTable(reply: Reply): Table {
  const { portfolio, version, date, at, baseCurrency, stale, profitSoFar: totalProfitSoFar } = reply;
  const warnings = [...new Set(reply.warnings.map(({ code }) => code))].join(' ');
  const shared = { portfolio, version, date, at, baseCurrency, totalProfitSoFar };
  const rows = reply.results.flatMap(({ confidence, breached, ...spells }) =>
    SPELLS.flatMap((period) => {
      const { varAmount, esAmount, positions } = spells[period];
      const whole = { ...shared, confidence, breached, period, varAmount, esAmount, stale, warnings };
      return positions.map((parts, row) => ({ ...whole, ...reply.positions[row], ...parts }));
    }),
  );
  const columns = [
    ...[...Object.keys(shared), 'confidence', 'breached', 'period', 'varAmount', 'esAmount'],
    ...[...Object.keys(livePosition.properties), 'componentVar', 'componentEs', 'stale', 'warnings'],
  ];
  return { columns, rows };
}

export const getPortfolioLive = defineOperation({
  summary: "A portfolio's profit so far, and its risk for the rest of the day and for the next one",
  access: 'read',
  input: portfolioLiveInput,
  output: portfolioLiveReply,
  run: portfolioLiveRisk,
  table: liveTable,
});
