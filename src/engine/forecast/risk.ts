import type { Fit } from '../models/fit.js';
import { tailSimpleReturn } from '../numerics/distributions/slices.js';
import type { Warning } from '../problem.js';
import type { History } from '../realized/history.js';
import { advise, setOption } from '../remedy.js';
import { count } from '../wording.js';
import type { Forecast, RiskRequest, RiskResult } from './contract.js';
import { forecastLatest } from './latest.js';
import type { Prediction } from './prediction.js';

const LEAST_TAIL_PATHS = 10;
// Shares of the ES and of the VaR, without drift, past which a forecast warns.
const MOST_ERROR_SHARE = 0.1;
export const MOST_DRIFT_SHARE = 0.25;

function riskOf(
  prediction: Prediction,
  confidence: number,
  { side, drift, inMoney }: RiskRequest,
): RiskResult {
  const risk = prediction.risk(confidence, side, drift);
  if (!inMoney) return risk;
  const [distribution, tail] = [prediction.returnDistribution(drift), 1 - confidence];
  const esShare =
    side === 'long'
      ? -tailSimpleReturn(distribution, 'lower', tail, -risk.var)
      : tailSimpleReturn(distribution, 'upper', tail, risk.var);
  return { ...risk, esShare };
}

/** VaR and expected shortfall, by horizon and then by confidence. */
export function forecastRisk(fit: Fit, history: History, request: RiskRequest): Forecast<RiskResult> {
  const forecast = forecastLatest(
    fit,
    history,
    { ...request, withoutVarianceDistribution: true },
    (prediction) => request.confidences.map((confidence) => riskOf(prediction, confidence, request)),
  );
  const { results, warnings } = forecast;
  const ofSimulation = checkPaths(request) ?? checkShortfallError(results, request);
  const doubts = [ofSimulation, checkDrift(results, request)].filter((doubt) => doubt !== undefined);
  return { results, warnings: [...warnings, ...doubts] };
}

function checkPaths({ confidences, paths, horizons }: RiskRequest): Warning | undefined {
  const confidence = Math.max(...confidences);
  const needed = Math.round(LEAST_TAIL_PATHS / (1 - confidence));
  if (paths >= needed || horizons.every((horizon) => horizon === 1)) return undefined;
  const detail = `Beyond one day, a confidence of ${confidence} rests on the worst few of ${count(paths, 'path')}, so VaR, ES and their error are unreliable. Ask for at least ${count(needed, 'path')}.`;
  return { code: 'few_paths', detail };
}

/** What the mean return takes off a position's VaR and ES. */
function expectedGain({ expectedReturn }: RiskResult, { side }: RiskRequest): number {
  return side === 'long' ? expectedReturn : -expectedReturn;
}

function checkShortfallError(results: RiskResult[], request: RiskRequest): Warning | undefined {
  const noisy = results.find(
    (result) => result.esMonteCarloError > MOST_ERROR_SHARE * (result.es + expectedGain(result, request)),
  );
  if (!noisy) return undefined;
  const detail =
    `At the horizon ${noisy.horizon} a few extreme paths rule the ES of ${noisy.es.toPrecision(3)}, whose error of ` +
    `simulation is ${noisy.esMonteCarloError.toPrecision(2)}. Ask for more paths, compare seeds, or choose another model.`;
  return { code: 'noisy_shortfall', detail };
}

function checkDrift(results: RiskResult[], request: RiskRequest): Warning | undefined {
  const withoutDrift = (result: RiskResult): number => result.var + expectedGain(result, request);
  const lowered = results.find(
    (result) =>
      result.horizon > 1 && expectedGain(result, request) > MOST_DRIFT_SHARE * Math.abs(withoutDrift(result)),
  );
  if (!lowered) return undefined;
  const message = advise`At the horizon ${lowered.horizon} the window's mean return lowers the VaR from ${withoutDrift(lowered).toPrecision(3)} to ${lowered.var.toPrecision(3)}, and a past mean says little about the next. ${setOption('drift', 'zero')} to leave it out.`;
  return { code: 'drift_lowers_risk', ...message };
}
