// Finds a portfolio's scenarios in this process or in the store, or has them made.
import { LRUCache } from 'lru-cache';
import type { ModelOptions } from '../../engine/models/fit.js';
import type { PortfolioModel } from '../../engine/portfolio/models/model.js';
import { choosePortfolioModel, findPortfolioModel } from '../../engine/portfolio/models/registry.js';
import type { Member } from '../../engine/portfolio/portfolio.js';
import type { PortfolioWarning } from '../../engine/portfolio/warnings.js';
import { Problem } from '../../engine/problem.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { count } from '../../engine/wording.js';
import { NO_SUBJECT } from '../../jobs/answers.js';
import { digest } from '../../jobs/digest.js';
import {
  type PackedScenarios,
  type ScenarioJobRequest,
  scenarioKey,
  type ScenarioRequest,
  type ScenarioSet,
  unpackScenarios,
} from '../../jobs/portfolio/scenarios.js';
import type { ResultReference } from '../../jobs/reference.js';
import { USUAL_COST_MS } from '../../jobs/tiers.js';
import { checkCost } from '../forecasts/cost.js';
import { type Computation, obtainAnswer } from '../forecasts/obtain.js';
import { DEFAULTS } from '../forecasts/schemas.js';
import { DEFAULT_WINDOW } from '../models.js';
import { type Call, Pending } from '../operation.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';
import { type Standing, type StandingInput, standingOf, standingWarnings } from './standing.js';

export interface ScenarioInput extends StandingInput {
  model?: string;
  options?: ModelOptions;
  horizon?: number[];
  window?: number;
  seed?: number;
  paths?: number;
  wait?: number;
}

export interface Obtained {
  /** Names the set. */
  key: string;
  set: ScenarioSet;
  horizons: number[];
  /** How many numbers the set holds. */
  size: number;
  records: Standing['records'];
  envelope: {
    model: string;
    asOf: string;
    forDate: string;
    stale: boolean;
    seed: number;
    engineVersion: string;
    warnings: PortfolioWarning[];
  };
}

/** Members times scenarios, over all horizons. Each value takes 8 bytes. */
const MOST_VALUES = 20_000_000;
/** A model that resamples has fewer paths by default when members times paths would pass this. */
const MOST_DEFAULT_DRAWS = 10_000_000;
const MOST_VALUES_HELD = 2 * MOST_VALUES;
// Milliseconds of one core for each member: to read it, for one day of one path, and to describe one horizon's paths.
const [READ_MS, PATH_DAY_MS, HORIZON_MS] = [2, 5e-5, 5];

const heldSets = new WeakMap<Service, LRUCache<string, ScenarioSet>>();

function setsOf(service: Service): LRUCache<string, ScenarioSet> {
  const sets = heldSets.get(service) ?? new LRUCache({ maxSize: MOST_VALUES_HELD, ttl: ANSWER_LIFE_MS });
  heldSets.set(service, sets);
  return sets;
}

function settle(input: ScenarioInput, members: number): ScenarioRequest {
  const choice = choosePortfolioModel(input.model, input.options);
  const most = findPortfolioModel(choice.model).resamples
    ? 100 * Math.floor(MOST_DEFAULT_DRAWS / members / 100)
    : Infinity;
  const {
    horizon = DEFAULTS.horizon,
    window = DEFAULT_WINDOW,
    seed = DEFAULTS.seed,
    paths = Math.min(DEFAULTS.paths, most),
  } = input;
  return { choice, horizons: [...new Set(horizon)], window, seed, paths };
}

function measure(
  model: PortfolioModel,
  { horizons, window, paths }: ScenarioRequest,
  members: number,
): { size: number; cost: number } {
  const longer = horizons.filter((horizon) => horizon > 1);
  const days = Math.min(window, model.mostDays);
  const size = members * (model.resamples ? days + longer.length * paths : days * horizons.length);
  if (size > MOST_VALUES) {
    const detail = `The scenarios of ${count(members, 'member')} would hold ${count(size, 'value')}, and the limit is ${count(MOST_VALUES, 'value')}. Ask for fewer horizons or paths, or a shorter window.`;
    throw new Problem('invalid', 'request_too_large', detail);
  }
  const fit = model.members ? USUAL_COST_MS * Math.max(1, window / DEFAULT_WINDOW) : 0;
  const ofPaths =
    Math.max(0, ...longer) * paths * PATH_DAY_MS + (longer.length * HORIZON_MS * paths) / DEFAULTS.paths;
  const cost = Math.round(members * (READ_MS + fit + ofPaths));
  checkCost(cost);
  return { size, cost };
}

/** `result` says where a client that has to follow the job gets its answer afterwards. */
export async function obtainScenarios(
  service: Service,
  members: Member[],
  input: ScenarioInput,
  result: ResultReference,
  call: Call,
): Promise<Obtained | Pending> {
  const request = settle(input, members.length);
  const { size, cost } = measure(findPortfolioModel(request.choice.model), request, members.length);
  const makePlan = async (): Promise<Computation & { standing: Standing }> => {
    const standing = await standingOf(service, members, input);
    const key = scenarioKey(standing.state, standing.reference, request);
    const work: ScenarioJobRequest = { ...standing.reference, request, result };
    const id = `forecast-${digest(key, JSON.stringify(result))}`;
    return {
      standing,
      owner: NO_SUBJECT,
      key,
      job: { id, kind: 'forecast', task: 'portfolioScenarios', subject: result.subject, request: work, cost },
    };
  };

  let plan = await makePlan();
  let set = setsOf(service).get(plan.key);
  if (set && !call.background) service.observer.cacheLookup?.(true);
  if (!set) {
    const unused = [plan];
    const waitSeconds = input.wait ?? DEFAULTS.wait;
    const obtained = await obtainAnswer<PackedScenarios, typeof plan>(
      service,
      async () => unused.pop() ?? makePlan(),
      { ...call, waitSeconds },
    );
    if (obtained instanceof Pending) return obtained;
    plan = obtained.plan;
    set = setsOf(service).get(plan.key) ?? unpackScenarios(obtained.answer);
    setsOf(service).set(plan.key, set, { size });
    // Packed, it would only push the series' answers out.
    service.answers.delete(plan.key);
  }
  const { asOf, forDate } = set;
  const warnings = [...standingWarnings(plan.standing, input, asOf), ...set.warnings];
  const envelope = {
    model: request.choice.model,
    asOf,
    forDate,
    stale: plan.standing.stale,
    seed: request.seed,
    engineVersion: ENGINE_VERSION,
    warnings,
  };
  return { key: plan.key, set, horizons: request.horizons, size, records: plan.standing.records, envelope };
}
