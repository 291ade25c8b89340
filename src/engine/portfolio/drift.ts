import { MOST_DRIFT_SHARE } from '../forecast/risk.js';
import { mean } from '../numerics/statistics.js';
import type { Warning } from '../problem.js';
import { advise, setOption } from '../remedy.js';
import { type Holding, netLegs, profitOf } from './holdings.js';
import { valueAtRisk } from './profit/distribution.js';
import { type Scenarios, withoutDrift } from './scenarios.js';

/** Warns when the members' past mean returns take much off a VaR beyond one day, as a series' own forecast does. */
export function checkDrift(
  scenarios: Scenarios,
  holdings: readonly Holding[],
  { horizon, confidence, varAmount }: { horizon: number; confidence: number; varAmount: number },
): Warning | undefined {
  if (horizon === 1) return undefined;
  const matters = (gain: number, share: number): boolean => gain > share * Math.abs(varAmount + gain);
  const means =
    scenarios.kind === 'weighted'
      ? scenarios.marginals.map((marginal) => marginal.mean)
      : scenarios.returns.map((column) => mean(column));
  // The profit at the means is only a rough guide, but it spares most books a second valuation.
  if (!matters(profitOf(netLegs(holdings), means), MOST_DRIFT_SHARE / 2)) return undefined;
  const without = valueAtRisk(withoutDrift(scenarios), holdings, 1 - confidence);
  if (!matters(without - varAmount, MOST_DRIFT_SHARE)) return undefined;
  const [from, to] = [without, varAmount].map((amount) => Number(amount.toPrecision(3)));
  const message = advise`At the horizon ${horizon} the members' mean returns lower the VaR from ${from} to ${to}, and a past mean says little about the next. ${setOption('drift', 'zero')} to leave them out.`;
  return { code: 'drift_lowers_risk', ...message };
}
