import type { Portfolio } from '../../engine/portfolio/portfolio.js';
import { valuationWarnings } from '../../engine/portfolio/valuation-warnings.js';
import type { PortfolioWarning } from '../../engine/portfolio/warnings.js';
import { Problem } from '../../engine/problem.js';
import { count } from '../../engine/wording.js';
import type { TaskInput, TaskName, TaskResult } from '../../jobs/tasks/index.js';
import { inlineRunner } from '../../jobs/threads/runner.js';
import type { Call } from '../operation.js';
import { runRead } from '../series/writes.js';
import type { Service } from '../service.js';
import type { Obtained } from './scenarios.js';

/** Work on this many scenario values takes a few milliseconds, which is less than copying them to a thread does. */
const MOST_LIGHT_VALUES = 300_000;
const MOST_VALUES = 200_000_000;

/** Reads from scenarios. `work` counts the scenario values that it passes over. */
export function evaluate<Name extends TaskName>(
  service: Service,
  task: Name,
  input: TaskInput<Name>,
  work: number,
  call: Call,
): Promise<TaskResult<Name>> {
  if (work > MOST_VALUES) {
    const detail = `This would go through ${count(work, 'scenario value')}, and the limit is ${count(MOST_VALUES, 'value')}. Ask for fewer horizons, confidences or paths.`;
    throw new Problem('invalid', 'request_too_large', detail);
  }
  return work <= MOST_LIGHT_VALUES
    ? inlineRunner(service.store).run(task, input)
    : runRead(service, task, input, call);
}

/** The warnings of the scenarios, and those of valuing these positions at their closes. */
export function bookWarnings({ envelope, records }: Obtained, portfolio: Portfolio): PortfolioWarning[] {
  return [...envelope.warnings, ...valuationWarnings(portfolio, records, envelope.asOf)];
}

/** A tail that holds less than one scenario is not measured: its VaR is just the worst that was seen. */
export function thinTailWarnings({ set }: Obtained, confidences: readonly number[]): PortfolioWarning[] {
  const fewest = Math.min(
    ...set.scenarios.map(({ kind, returns }) => (kind === 'sampled' ? returns[0].length : Infinity)),
  );
  const confidence = Math.max(...confidences);
  if (fewest * (1 - confidence) >= 1) return [];
  const detail = `${count(fewest, 'scenario')} are too few for a confidence of ${confidence}: the VaR is about the worst of them, and too low. Use the model auto.`;
  return [{ code: 'few_scenarios', detail }];
}
