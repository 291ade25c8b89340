// Makes the basis of a series' live risk for one day, and caches it in the store.
import { makeBasis, patternRows, type Basis } from '../../engine/live/basis.js';
import { spanOf } from '../../engine/live/clock.js';
import type { EpochDay } from '../../engine/market/dates.js';
import { DEFAULT_MODEL } from '../../engine/models/registry.js';
import type { Member } from '../../engine/portfolio/portfolio.js';
import { chunksBetween, PriceCache } from '../../store/series/price-cache.js';
import type { Owner } from '../../store/store.js';
import { keepAnswer, NO_SUBJECT, readAnswer, type AnswerAddress } from '../answers.js';
import { computationKey, LIFE_SECONDS, type DataState } from '../documents.js';
import { type JointReference, MemberLoader } from '../portfolio/members.js';
import { fitMember } from '../portfolio/scenarios.js';
import type { ResultReference } from '../reference.js';
import type { TaskReport } from '../tasks/fit.js';
import type { TaskContext } from '../tasks/index.js';

/** `members` holds the one series, with its proxy if a position gives it one. */
export interface BasisRequest extends JointReference {
  members: [Member];
  date: EpochDay;
  window: number;
}

export function basisAddress(
  { id }: Owner,
  state: DataState,
  { members: [{ proxy }], date, window }: BasisRequest,
): AnswerAddress {
  return { owner: { id }, key: computationKey(state, ['live', proxy, date, window]) };
}

/** The key names the days that were read, which may be newer than those that the caller saw. */
export async function liveBasis(
  { store }: TaskContext,
  request: BasisRequest,
): Promise<{ key: string; basis: Basis }> {
  const loader = new MemberLoader(store, request);
  const loaded = await loader.load(request.members[0]);
  const { series, history } = loaded;
  const { owner, key } = basisAddress(series.record, loader.stateThrough(), request);
  const { fit, saved } = await fitMember(store, loaded, DEFAULT_MODEL, request.window);

  const prices = new PriceCache(store, series.record.symbol);
  const spanAt = (date: EpochDay): [number, number] => {
    const sessions = history.calendar.sessions(date);
    return sessions.length > 0 ? [spanOf(sessions).open, spanOf(sessions).close] : [0, 0];
  };
  await prices.load(patternRows(history).flatMap((row) => chunksBetween(...spanAt(history.days.date[row]))));
  const basis = makeBasis(fit, history, request.date, (date) => prices.between(...spanAt(date)));
  const address = { owner, collection: 'results', id: key };
  // A basis that cannot be kept is only made again.
  await Promise.allSettled([saved, store.cacheDocument(address, JSON.stringify(basis), LIFE_SECONDS.result)]);
  return { key, basis };
}

export interface BasesJobRequest {
  key: string;
  wanted: { request: BasisRequest; address: AnswerAddress }[];
  result: ResultReference;
}

/** The same for many members, as a job. Its own answer only says that it has run. */
export async function liveBases(context: TaskContext, job: BasesJobRequest): Promise<TaskReport> {
  await keepAnswer(context.store, { owner: NO_SUBJECT, key: job.key }, async () => {
    for (const [at, { request, address }] of job.wanted.entries()) {
      if (!(await readAnswer(context.store, address))) await liveBasis(context, request);
      context.progress(at / job.wanted.length);
    }
    return {};
  });
  return { result: job.result, unconverged: [] };
}
