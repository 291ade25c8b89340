// Tomorrow's forecast, if today ends as it is now expected to.
import type { Move } from './day-path.js';
import type { Pattern } from './pattern.js';
import { respond, type Outcome, type Response } from './response.js';

/** The whole day's expected outcome. Its return still has the standard deviation `spread`, in units of √V. */
export interface Projection {
  outcome: Outcome;
  spread: number;
}

/** Keeps the logs finite on a day without a move, in units of V. */
const LEAST_VARIANCE = 1e-6;
/** The three-point Gauss–Hermite rule for a standard normal. */
const NORMAL_NODES = [
  { value: -Math.sqrt(3), weight: 1 / 6 },
  { value: 0, weight: 2 / 3 },
  { value: Math.sqrt(3), weight: 1 / 6 },
];

/**
 * Completes the day's `rv`, `absoluteRv` and `lateRv` (docs/data.md) with the pattern's steps that are left, whose
 * variances `factor` multiplies. `night` is the night's return, or undefined while it is still to come.
 */
export function projectDay(
  moves: readonly Move[],
  night: number | undefined,
  forecast: number,
  pattern: Pattern,
  factor: number,
): Projection {
  const [steps, place, deviation] = [pattern.size.length, moves.at(-1)?.to ?? 0, Math.sqrt(forecast)];
  const decay = Math.exp(-4 / steps);
  let [rv, sizes, late, move, rest, next] = [LEAST_VARIANCE, 0, 0, (night ?? 0) / deviation, 0, 0];
  for (let step = 0; step < steps; step++) {
    const seen = moves[next]?.step === step ? moves[next++].return / deviation : 0;
    const left = factor * Math.min(1, Math.max(0, step + 1 - place));
    const square = seen * seen + left * pattern.variance[step];
    rv += square;
    late = late * decay + square;
    sizes += left > 0 ? Math.sqrt(seen * seen + left * pattern.size[step] ** 2) : Math.abs(seen);
    move += seen;
    rest += left * pattern.variance[step];
  }
  const absoluteRv = LEAST_VARIANCE + ((Math.PI / 2) * sizes * sizes) / steps;
  const nightSquare = night === undefined ? pattern.night : (night * night) / forecast;
  return {
    outcome: {
      size: Math.log(absoluteRv),
      spike: Math.log(rv / absoluteRv),
      late: Math.log((LEAST_VARIANCE + late) / absoluteRv),
      night: Math.log1p(nightSquare / rv),
      move,
    },
    spread: Math.sqrt(night === undefined ? rest + pattern.night : rest),
  };
}

/** The mean of the forecast over the return that is still to come. */
export function meanResponse(response: Response, { outcome, spread }: Projection): number {
  let total = 0;
  for (const { value, weight } of NORMAL_NODES)
    total += weight * Math.exp(respond(response, { ...outcome, move: outcome.move + spread * value }));
  return total;
}
