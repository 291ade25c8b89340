import type { Static } from 'typebox';
import type { Spell } from '../../engine/live/basis.js';
import { currentDay, stateAt } from '../../engine/live/clock.js';
import { feedWarnings, isFed } from '../../engine/live/doubts.js';
import type { Outlook } from '../../engine/live/outlook.js';
import { Tail } from '../../engine/live/tail.js';
import { formatDate, formatTime } from '../../engine/market/dates.js';
import { NO_MOVE } from '../../engine/portfolio/models/marginal.js';
import type { Warning } from '../../engine/problem.js';
import { rulesOf } from '../../store/series/history.js';
import { lastFinalDate, revisionOf } from '../../store/series/record.js';
import { answer } from '../forecasts/answers.js';
import { amountOf, RISK } from '../forecasts/forecasts.js';
import { DEFAULTS, type Envelope } from '../forecasts/schemas.js';
import { defineOperation, Pending, type Call, type Table } from '../operation.js';
import { requireSeries } from '../series/lookup.js';
import type { Service } from '../service.js';
import { obtainDay, planDay, type DayPlan, type MemberDay } from './member-day.js';
import { cachePerService, readMoment, secondOf, staleWarning } from './moment.js';
import { liveInput, liveReply, SPELLS } from './schemas.js';

type Input = Static<typeof liveInput>;
type Reply = Static<typeof liveReply>;

/** What a request takes from the last close, which holds as long as its plan's name does. */
interface LastClose {
  name: string;
  served: Envelope;
  day: MemberDay;
  confidences: number[];
  tails: Tail[];
}

interface Asked {
  revision: string;
  second: number;
  reply: Reply;
  close: LastClose;
}

const lastAsked = cachePerService<Asked>(32);
const RESULT_BYTES = 3000;

const NO_INTRADAY_PRICES: Warning = {
  code: 'no_intraday_prices',
  detail:
    'The series has daily rows alone, so it stands still until its next one, and the whole day counts as still to come. Send intraday prices to follow the day.',
};

function resultsOf(
  outlook: Outlook,
  confidences: readonly number[],
  tails: readonly Tail[],
  position: number | undefined,
): Reply['results'] {
  const loss = (position ?? 0) < 0 ? outlook.returnSoFar : -outlook.returnSoFar;
  return tails.map((tail, at) => {
    // The position is the value at the last close, and has since moved with the price.
    const riskOf = (spell: Spell, move: number): Reply['results'][number]['atOpen'] => {
      const risk = { variance: spell.variance, ...tail.risk(spell) };
      if (position === undefined) return risk;
      const value = position * Math.exp(move);
      return {
        ...risk,
        varAmount: amountOf(risk.var, value),
        esAmount: Math.abs(value) * tail.esShare(spell),
      };
    };
    const atOpen = riskOf(outlook.atOpen, 0);
    return {
      confidence: confidences[at],
      breached: loss > atOpen.var,
      atOpen,
      restOfDay: riskOf(outlook.restOfDay, outlook.returnSoFar),
      nextDay: riskOf(outlook.nextDay, outlook.returnSoFar),
    };
  });
}

async function lastClose(
  service: Service,
  plan: DayPlan,
  input: Input,
  call: Call,
): Promise<LastClose | Pending> {
  const { symbol, wait, position = 0, confidence = DEFAULTS.confidence } = input;
  // Unless it is a replay, this is the very request whose answer the close has made ready.
  const replays = (lastFinalDate(plan.records[0].holdings, Date.now()) ?? -Infinity) >= plan.date;
  const asked = { symbol, wait, ...(replays && { asOf: formatDate(plan.date - 1) }) };
  const served = await answer(service, asked, RISK, call);
  if (served instanceof Pending) return served;
  const day = await obtainDay(service, plan, call);
  const [confidences, shape] = [[...new Set(confidence)], day.basis.forecasts?.today ?? NO_MOVE];
  const tails = confidences.map((each) => new Tail(shape, each, position < 0 ? 'short' : 'long'));
  return { name: plan.name, served, day, confidences, tails };
}

async function liveRisk(service: Service, input: Input, call: Call): Promise<Reply | Pending> {
  const { symbol, position, confidence } = input;
  const record = await requireSeries(service, symbol);
  const [now, request] = [Date.now(), JSON.stringify([symbol, input.at, position, confidence])];
  const last = lastAsked(service).get(request);
  if (last?.second === secondOf(now) && last.revision === revisionOf(record)) {
    service.observer.cacheLookup?.(true);
    return last.reply;
  }

  const [at, { calendar }] = [readMoment(input.at, now), rulesOf(record.options)];
  const date = currentDay(at, calendar);
  const plan = planDay({ symbol, held: true }, [record], date, now);
  const close = last?.close.name === plan.name ? last.close : await lastClose(service, plan, input, call);
  if (close instanceof Pending) return close;
  const { served, day, tails, confidences } = close;
  const outlook = day.known(record, at) ?? (await day.read(service, record, at));

  const { basis, rules } = day;
  const [asOf, stale] = [formatDate(basis.asOf), calendar.nextTradingDay(basis.asOf) < date];
  const { returnSoFar, varianceSoFar, expectedVarianceSoFar } = outlook;
  const reply: Reply = {
    symbol,
    model: served.model,
    asOf,
    date: formatDate(date),
    at: formatTime(at),
    lastPriceAt: outlook.last ? formatTime(outlook.last.time) : null,
    state: stateAt(at, calendar.sessions(date)),
    stale,
    engineVersion: served.engineVersion,
    dataVersion: record.dataVersion,
    ...(position !== undefined && { position, profitSoFar: 0 + position * Math.expm1(returnSoFar) }),
    returnSoFar,
    varianceSoFar,
    expectedVarianceSoFar,
    warnings: [
      ...(stale ? [staleWarning(asOf, date)] : []),
      ...(isFed(basis, outlook) ? feedWarnings(basis, outlook, at, rules) : [NO_INTRADAY_PRICES]),
      ...served.warnings.filter(({ code }) => code !== 'as_of_moved'),
    ],
    results: resultsOf(outlook, confidences, tails, position),
  };
  const asked = { revision: revisionOf(record), second: secondOf(now), reply, close };
  lastAsked(service).set(request, asked, { size: RESULT_BYTES * (1 + tails.length) });
  return reply;
}

function liveTable(reply: Reply): Table {
  const warnings = reply.warnings.map(({ code }) => code).join(' ');
  return {
    columns: [
      ...['symbol', 'date', 'at', 'lastPriceAt', 'state', 'returnSoFar', 'profitSoFar', 'varianceSoFar'],
      ...['expectedVarianceSoFar', 'confidence', 'breached', 'period', 'variance', 'var', 'es'],
      ...['varAmount', 'esAmount', 'stale', 'warnings'],
    ],
    rows: reply.results.flatMap((result) =>
      SPELLS.map((period) => ({ ...reply, ...result, period, ...result[period], warnings })),
    ),
  };
}

export const getLive = defineOperation({
  summary: 'Risk while the market is open: the day so far, the rest of it, and the next one',
  access: 'read',
  polled: true,
  input: liveInput,
  output: liveReply,
  run: liveRisk,
  table: liveTable,
});
