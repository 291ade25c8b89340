// The job that turns members into scenarios. It knows nothing of positions, so every book on those members shares it.
import { deserialize, serialize } from 'node:v8';
import { formatDate, type EpochDay } from '../../engine/market/dates.js';
import { Estimator } from '../../engine/models/estimator.js';
import type { Fit, FitPart, ModelChoice } from '../../engine/models/fit.js';
import { chooseModel } from '../../engine/models/registry.js';
import { idleMemberFit, MemberForecaster } from '../../engine/portfolio/models/member-forecaster.js';
import type { PortfolioModel } from '../../engine/portfolio/models/model.js';
import { findPortfolioModel } from '../../engine/portfolio/models/registry.js';
import { Origin, type ScenarioSettings } from '../../engine/portfolio/origin.js';
import type { Scenarios } from '../../engine/portfolio/scenarios.js';
import {
  aboutMember,
  checkJointDays,
  foldWarnings,
  jointWarnings,
  type PortfolioWarning,
} from '../../engine/portfolio/warnings.js';
import { Problem } from '../../engine/problem.js';
import { advise } from '../../engine/remedy.js';
import { count, listNames } from '../../engine/wording.js';
import type { Store } from '../../store/store.js';
import { keepAnswer, NO_SUBJECT } from '../answers.js';
import { computationKey, type DataState } from '../documents.js';
import type { ResultReference } from '../reference.js';
import { cacheFit, obtainFit, type TaskReport } from '../tasks/fit.js';
import type { TaskContext } from '../tasks/index.js';
import { dataWarnings, type JointReference, type LoadedMember, MemberLoader } from './members.js';

export interface ScenarioRequest extends ScenarioSettings {
  choice: ModelChoice;
}

export interface ScenarioJobRequest extends JointReference {
  request: ScenarioRequest;
  result: ResultReference;
}

/** Arrays that are by member follow the order of `symbols`. */
export interface ScenarioSet {
  asOf: string;
  forDate: string;
  symbols: string[];
  closes: number[];
  /** The log returns of the day `asOf`. */
  lastReturns: number[];
  /** For each horizon. */
  scenarios: Scenarios[];
  /** The joint parameters, and each member's own fit where it has a stored one. */
  parts: FitPart[];
  fitIds: (string | undefined)[];
  warnings: PortfolioWarning[];
}

/** An answer is JSON, in which millions of numbers would take three times the room. */
export interface PackedScenarios {
  packed: string;
}

/** Up to this many days of all members together stay in memory between the two passes. */
const MOST_DAYS_HELD = 500_000;
const CALENDAR_DAYS_PER_DAY = 1.5;

export function scenarioKey(state: DataState, { members }: JointReference, request: ScenarioRequest): string {
  return computationKey(state, [members, request]);
}

export function unpackScenarios({ packed }: PackedScenarios): ScenarioSet {
  return deserialize(Buffer.from(packed, 'base64')) as ScenarioSet;
}

/** A member's own fit, which its series and other portfolios share unless a proxy has a part in it. */
export async function fitMember(
  store: Store,
  { series, history }: LoadedMember,
  model: string,
  window: number,
): Promise<{ fit?: Fit; id?: string; unconverged: string[]; saved?: Promise<void> }> {
  const through: EpochDay = history.days.date[history.days.length - 1];
  try {
    const { stored, unconverged, fresh } = await obtainFit(store, series, history, {
      choice: chooseModel(model),
      window,
      through,
    });
    return {
      fit: stored.fit,
      id: stored.id,
      unconverged,
      saved: fresh ? cacheFit(store, series, stored) : undefined,
    };
  } catch (error) {
    return { fit: idleMemberFit(error, history, window), unconverged: [] };
  }
}

/** Of the members that a model cannot forecast, the first gets its reason in full and the others their names. */
function refuseMembers(failures: readonly { symbol: string; problem: Problem }[]): never {
  const [{ symbol, problem }, ...others] = failures;
  const rest =
    others.length > 0
      ? ` ${count(others.length, 'other member')} cannot be forecast either: ${listNames(
          others.map((other) => other.symbol),
          200,
        )}.`
      : '';
  const ofProxy =
    problem.code === 'not_enough_days'
      ? ' The position in a new listing can have a proxy for its earlier days.'
      : '';
  throw new Problem(problem.kind, problem.code, advise`${aboutMember(symbol, problem)}${ofProxy}${rest}`);
}

async function makeScenarios(
  { store, progress }: TaskContext,
  model: PortfolioModel,
  origin: Origin,
  { choice }: ScenarioRequest,
  load: (member: number) => Promise<LoadedMember>,
  unconverged: string[],
): Promise<ScenarioSet> {
  checkJointDays(model, origin);
  const { days, row, settings } = origin;
  const [parts, fitIds, saves]: [unknown[], ScenarioSet['fitIds'], Promise<void>[]] = [[], [], []];
  const [ofMembers, failures]: [PortfolioWarning[], { symbol: string; problem: Problem }[]] = [[], []];
  for (const [at, member] of days.members.entries()) {
    const loaded = await load(at);
    const firstUsed = model.members
      ? loaded.history.days.date.at(-settings.window)
      : days.dates[origin.firstRow(model.mostDays)];
    ofMembers.push(...dataWarnings(member, loaded, firstUsed ?? -Infinity));
    progress(at / days.members.length);
    if (!model.members) continue;
    try {
      const own = await fitMember(store, loaded, model.members.model, settings.window);
      const forecaster = new MemberForecaster(at, loaded.history, own.fit);
      parts.push(model.members.part(forecaster, origin, at));
      ofMembers.push(
        ...forecaster
          .latestWarnings(model.members.model)
          .map((warning) => aboutMember(member.symbol, warning)),
      );
      fitIds.push(own.id);
      unconverged.push(...own.unconverged);
      // The next member does not wait for the disk. A fit that cannot be kept is only made again.
      if (own.saved) saves.push(own.saved.catch(() => undefined));
    } catch (error) {
      if (!(error instanceof Problem) || error.kind !== 'unprocessable') throw error;
      failures.push({ symbol: member.symbol, problem: error });
    }
  }
  await Promise.all(saves);
  if (failures.length > 0) refuseMembers(failures);
  const estimator = new Estimator();
  const parameters = model.fit?.(parts, estimator) ?? [];
  return {
    asOf: formatDate(origin.date),
    forDate: formatDate(origin.datesAhead[0]),
    symbols: days.members.map(({ symbol }) => symbol),
    closes: days.closes(row),
    lastReturns: days.totalReturns(row, row),
    scenarios: model.scenarios(origin, parts, { options: choice.options, parameters }),
    parts: estimator.parts,
    fitIds,
    warnings: foldWarnings([...estimator.warnings, ...jointWarnings(model, origin), ...ofMembers]),
  };
}

export async function portfolioScenarios(context: TaskContext, job: ScenarioJobRequest): Promise<TaskReport> {
  const { store } = context;
  const { members, request } = job;
  const loader = new MemberLoader(store, job);
  const held = new Map<number, LoadedMember>();
  let daysHeld = 0;
  const days = await loader.jointDays(
    Math.ceil(CALENDAR_DAYS_PER_DAY * request.window) + 60,
    (loaded, at) => {
      if ((daysHeld += loaded.series.days.length) <= MOST_DAYS_HELD) held.set(at, loaded);
    },
  );
  const origin = new Origin(days, days.dates.length - 1, request);
  const load = (at: number): Promise<LoadedMember> => {
    const known = held.get(at);
    // A coin may have a weekend's days after the portfolio's last.
    return known && (known.history.days.date.at(-1) ?? 0) <= origin.date
      ? Promise.resolve(known)
      : loader.load(members[at], origin.date);
  };
  const report: TaskReport = { result: job.result, unconverged: [] };
  await keepAnswer(
    store,
    { owner: NO_SUBJECT, key: scenarioKey(loader.stateThrough(), job, request) },
    async (): Promise<PackedScenarios> => {
      const set = await makeScenarios(
        context,
        findPortfolioModel(request.choice.model),
        origin,
        request,
        load,
        report.unconverged,
      );
      return { packed: serialize(set).toString('base64') };
    },
  );
  return report;
}
