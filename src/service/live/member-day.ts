// One series' day, for its own live risk or a portfolio's. The basis is found once, and the prices are read when they change.
import type { Basis } from '../../engine/live/basis.js';
import { spanOf } from '../../engine/live/clock.js';
import { minutesKnownAt } from '../../engine/live/day-path.js';
import { outlookOf, type Outlook } from '../../engine/live/outlook.js';
import type { EpochDay } from '../../engine/market/dates.js';
import { allocateMinutes, concatMinutes } from '../../engine/market/minute-table.js';
import type { Member } from '../../engine/portfolio/portfolio.js';
import type { SeriesRules } from '../../engine/realized/history.js';
import { readAnswer, type AnswerAddress } from '../../jobs/answers.js';
import { basisAddress, type BasisRequest } from '../../jobs/live/basis.js';
import { jointState } from '../../jobs/portfolio/members.js';
import { decodePrices } from '../../store/codec/prices.js';
import { rulesOf } from '../../store/series/history.js';
import { chunksBetween } from '../../store/series/price-cache.js';
import {
  historyVersion,
  lastFinalDate,
  unknownSeries,
  type SeriesRecord,
} from '../../store/series/record.js';
import { DEFAULT_WINDOW } from '../models.js';
import type { Call } from '../operation.js';
import { runRead } from '../series/writes.js';
import type { Service } from '../service.js';
import { cachePerService } from './moment.js';

/** Which day of which series is wanted. */
export interface DayPlan {
  member: Member;
  /** The series' record, and then its proxy's. */
  records: SeriesRecord[];
  date: EpochDay;
  /** For each record, the last final day before `date`, or a later date before it. */
  ends: EpochDay[];
  /** Changes whenever the basis does. */
  name: string;
}

const NO_MINUTES = allocateMinutes(0);

export function planDay(member: Member, records: SeriesRecord[], date: EpochDay, now: number): DayPlan {
  const ends = records.map(({ holdings }) => Math.min(lastFinalDate(holdings, now) ?? Infinity, date - 1));
  const states = records.map((record, at) => `${record.id} ${historyVersion(record, ends[at])} ${ends[at]}`);
  return { member, records, date, ends, name: `${date} ${member.proxy?.beta} ${states.join(' ')}` };
}

export function basisWanted({ member, records, date, ends }: DayPlan): {
  request: BasisRequest;
  address: AnswerAddress;
} {
  const request: BasisRequest = {
    members: [member],
    through: Math.max(...ends),
    ends: records.map(({ symbol }, at) => [symbol, ends[at]]),
    date,
    window: DEFAULT_WINDOW,
  };
  return { request, address: basisAddress(records[0], jointState(records, request), request) };
}

export class MemberDay {
  readonly rules: SeriesRules;
  private readonly chunks: number[];
  /** The outlook of one version of the series, for every instant from `from` on. */
  private latest: { dataVersion: number; from: number; outlook: Outlook } | undefined;

  constructor(
    readonly basis: Basis,
    { options }: SeriesRecord,
  ) {
    this.rules = rulesOf(options);
    const { open, close } = spanOf(this.rules.calendar.sessions(basis.date));
    this.chunks = chunksBetween(open, close);
  }

  known({ dataVersion }: SeriesRecord, at: number): Outlook | undefined {
    const { latest } = this;
    return latest?.dataVersion === dataVersion && at >= latest.from ? latest.outlook : undefined;
  }

  /** Reads this one day's prices, and nothing of the history. */
  async read({ store }: Service, { symbol, id }: SeriesRecord, at: number): Promise<Outlook> {
    const snapshot = await store.read(symbol, { prices: this.chunks });
    if (snapshot?.record.id !== id) throw unknownSeries(symbol);
    const tables = this.chunks.flatMap((chunk) => {
      const bytes = snapshot.chunks.prices.get(chunk);
      return bytes ? decodePrices(chunk, bytes) : [];
    });
    const minutes = tables.length > 1 ? concatMinutes(tables) : (tables[0] ?? NO_MINUTES);
    const outlook = outlookOf(this.basis, minutesKnownAt(minutes, at), this.rules);
    const from = minutes.lastTime.at(-1) ?? -Infinity;
    if (at >= from) this.latest = { dataVersion: snapshot.record.dataVersion, from, outlook };
    return outlook;
  }
}

const heldDays = cachePerService<MemberDay>(64);
const [DAY_BYTES, STEP_BYTES] = [4000, 16];
const underWay = new WeakMap<Service, Map<string, Promise<MemberDay>>>();

function hold(service: Service, plan: DayPlan, basis: Basis): MemberDay {
  const day = new MemberDay(basis, plan.records[0]);
  const size = DAY_BYTES + STEP_BYTES * (basis.forecasts?.pattern.size.length ?? 0);
  heldDays(service).set(plan.name, day, { size });
  return day;
}

/** From this process or from the store. */
export async function findDay(service: Service, plan: DayPlan): Promise<MemberDay | undefined> {
  const held = heldDays(service).get(plan.name);
  if (held) return held;
  const text = await readAnswer(service.store, basisWanted(plan).address);
  return text === undefined ? undefined : hold(service, plan, JSON.parse(text) as Basis);
}

async function makeDay(service: Service, plan: DayPlan, call: Call): Promise<MemberDay> {
  const { request, address } = basisWanted(plan);
  const { key, basis } = await runRead(service, 'liveBasis', request, call);
  // A basis of newer days serves this request, but must not be held under the older days' name.
  return key === address.key ? hold(service, plan, basis) : new MemberDay(basis, plan.records[0]);
}

/** The last close's forecast must be there, so that its fit is. The basis is then a short read, and no job. */
export async function obtainDay(service: Service, plan: DayPlan, call: Call): Promise<MemberDay> {
  const found = await findDay(service, plan);
  if (found) return found;
  const making = underWay.get(service) ?? new Map<string, Promise<MemberDay>>();
  const made = making.get(plan.name) ?? makeDay(service, plan, call).finally(() => making.delete(plan.name));
  underWay.set(service, making.set(plan.name, made));
  return made;
}
