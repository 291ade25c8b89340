// Where a job waits, and whose turn it takes.
import { workloadOfJob, type Job, type Workload } from './job.js';

/** Of a one-day forecast of the default model, with its fit, and of any job that states no cost. */
export const USUAL_COST_MS = 20;

/**
 * A job cannot be interrupted, so jobs of very different cost must not share threads. Each tier has its own queue and
 * threads, and the operating system prefers the threads of the lower niceness. The event loop has niceness 0.
 */
export const TIERS = {
  standard: { workload: 'interactive', mostCost: -Infinity, niceness: 2 },
  interactive: { workload: 'interactive', mostCost: 2 * USUAL_COST_MS, niceness: 6 },
  moderate: { workload: 'interactive', mostCost: 1000, niceness: 10 },
  heavy: { workload: 'interactive', mostCost: Infinity, niceness: 12 },
  batch: { workload: 'batch', mostCost: Infinity, niceness: 12 },
} as const;
export type Tier = keyof typeof TIERS;
export const TIER_NAMES = Object.keys(TIERS) as Tier[];

export function perTier<Value>(make: (tier: Tier) => Value): Record<Tier, Value> {
  return Object.fromEntries(TIER_NAMES.map((tier) => [tier, make(tier)])) as Record<Tier, Value>;
}

export function tiersOf(workload: Workload): Tier[] {
  return TIER_NAMES.filter((tier) => TIERS[tier].workload === workload);
}

export function tierOf(job: Job): Tier {
  if (job.standard) return 'standard';
  return tiersOf(workloadOfJob(job)).filter((tier) => (job.cost ?? 0) <= TIERS[tier].mostCost)[0];
}

/** What a fair queue needs to know of an item. */
export interface Share {
  /** The items of one line keep their order, and the lines take turns. */
  line: string;
  cost: number;
  /** The cost that each other line may spend before this item, beyond its fair turn. */
  delay?: number;
}

/**
 * A caller has one line for its standard forecasts and one for the rest, so that its experiments cannot crowd them out.
 * Background jobs form one line, which gets a quarter of what a caller's gets. So it gives way, and never starves.
 */
export function shareOf({ caller = '', background, standard, cost = USUAL_COST_MS }: Partial<Job>): Share {
  if (background) return { line: 'background', cost, delay: 3 * cost };
  return { line: `${standard ? 'standard' : 'other'} ${caller}`, cost };
}
