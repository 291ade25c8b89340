import type { Matrix } from 'ml-matrix';
import { standardErrors } from '../numerics/covariance.js';
import { LOG_ROOT_TWO_PI } from '../numerics/distributions/normal.js';
import { designFromColumns, LeastSquares } from '../numerics/least-squares.js';
import { ljungBox } from '../numerics/ljung-box.js';
import type { Likelihood } from '../numerics/optimiser/likelihood.js';
import { maximize, type Optimum } from '../numerics/optimiser/maximize.js';
import { robustCovariance } from '../numerics/optimiser/robust-covariance.js';
import { meanSquare } from '../numerics/statistics.js';
import { Problem, type Warning } from '../problem.js';
import type { Estimate, FitPart } from './fit.js';

/** Regressors by the names of their coefficients. */
export type Columns = Record<string, Float64Array>;

/** The last optimum of each part. Give the same map to successive fits of one model, and each starts from the last. */
export type WarmStarts = Map<string, Optimum>;

export interface EstimatorSettings {
  warmStarts?: WarmStarts;
  /** False leaves out standard errors and diagnostics, which forecasts do not use. */
  inference?: boolean;
}

export interface Estimation extends Optimum {
  part: FitPart;
  /** Robust, of the values as searched; undefined without inference. */
  covariance: Matrix | undefined;
}

const LJUNG_BOX_LAGS = 20;

/** Estimates a model's equations, and keeps the record of them that becomes the fit. */
export class Estimator {
  readonly parts: FitPart[] = [];
  readonly warnings: Warning[] = [];
  readonly inference: boolean;
  private readonly warmStarts: WarmStarts | undefined;

  constructor({ warmStarts, inference = true }: EstimatorSettings = {}) {
    this.warmStarts = warmStarts;
    this.inference = inference;
  }

  /**
   * Maximum likelihood from the best of the starts. `isSolePeak` says whether an optimum stands out so clearly that the
   * other starts need not be tried. Only such an optimum is used as a warm start: where there may be several peaks
   * (mixtures, regimes), the result would depend on the fits before it.
   */
  maximize(
    name: string,
    problem: Likelihood,
    starts: readonly ArrayLike<number>[],
    isSolePeak: (optimum: Optimum) => boolean = () => starts.length === 1,
  ): Estimation {
    const key = `${name}: ${problem.parameters.map((parameter) => parameter.name).join()}`;
    const settles = (candidate: Optimum): boolean => candidate.converged && isSolePeak(candidate);
    const previous = this.warmStarts?.get(key);
    let optimum = previous && maximize(problem, previous.values, previous.curvature);
    let settled = optimum !== undefined && settles(optimum);
    if (!optimum || !settled) settled = settles((optimum = maximize(problem, starts[0])));
    if (settled) this.warmStarts?.set(key, optimum);
    else {
      this.warmStarts?.delete(key);
      for (const start of starts.slice(1)) optimum = better(optimum, maximize(problem, start));
    }
    const { values, logLikelihood, converged } = optimum;
    if (!Number.isFinite(logLikelihood)) {
      const detail = `The part "${name}" has no likelihood on these days. Check the series for bad or constant prices, or choose another model.`;
      throw new Problem('unprocessable', 'fit_failed', detail);
    }
    if (!converged) {
      const detail = `The estimate of the part "${name}" did not converge, so the forecast is doubtful. Try a longer window or a simpler model.`;
      this.warn('not_converged', detail);
    }

    const covariance = this.inference ? robustCovariance(problem, values) : undefined;
    const errors = covariance && standardErrors(covariance);
    const estimates = problem.parameters.map(({ name, reciprocal }, j) =>
      reciprocal
        ? estimate(name, 1 / values[j], errors && errors[j] / values[j] ** 2)
        : estimate(name, values[j], errors?.[j]),
    );
    const part = this.record(name, estimates, problem.observations, logLikelihood);
    part.converged = converged;
    return { ...optimum, part, covariance };
  }

  /** Least squares, with Newey–West errors, the normal likelihood and tests of the residuals. */
  regress(name: string, columns: Columns, outcomes: Float64Array): LeastSquares {
    const regression = new LeastSquares(designFromColumns(Object.values(columns)), outcomes);
    const errors = this.inference ? standardErrors(regression.neweyWestCovariance()) : undefined;
    const estimates = Object.keys(columns).map((column, j) =>
      estimate(column, regression.coefficients[j], errors?.[j]),
    );
    estimates.push(estimate('residualVariance', regression.residualVariance));
    const perDay = -LOG_ROOT_TWO_PI - 0.5 * (1 + Math.log(meanSquare(regression.residuals)));
    const part = this.record(name, estimates, outcomes.length, outcomes.length * perDay);
    part.diagnostics.push({ name: 'rSquared', statistic: regression.rSquared, pValue: null });
    this.diagnose(part, () => regression.residuals);
    return regression;
  }

  /** Adds a part that was found some other way. */
  record(name: string, parameters: Estimate[], observations: number, logLikelihood = NaN): FitPart {
    const known = Number.isFinite(logLikelihood);
    const part: FitPart = {
      name,
      parameters,
      logLikelihood: known ? logLikelihood : null,
      aic: known ? 2 * parameters.length - 2 * logLikelihood : null,
      bic: known ? Math.log(observations) * parameters.length - 2 * logLikelihood : null,
      observations,
      converged: true,
      diagnostics: [],
    };
    this.parts.push(part);
    return part;
  }

  /** Adds Ljung–Box tests of a part's standardised residuals and of their squares. `suffix` tells a second set apart. */
  diagnose(part: FitPart, residuals: () => Float64Array, suffix = ''): void {
    if (!this.inference) return;
    const values = residuals();
    if (values.length <= LJUNG_BOX_LAGS) return;
    const squares = values.map((value) => value * value);
    part.diagnostics.push(
      { name: `ljungBox${LJUNG_BOX_LAGS}${suffix}`, ...ljungBox(values, LJUNG_BOX_LAGS) },
      { name: `ljungBoxSquares${LJUNG_BOX_LAGS}${suffix}`, ...ljungBox(squares, LJUNG_BOX_LAGS) },
    );
  }

  warn(code: string, detail: string): void {
    this.warnings.push({ code, detail });
  }
}

/** An estimate whose standard error is null unless it is a positive number. */
export function estimate(name: string, value: number, error?: number): Estimate {
  return { name, value, standardError: error !== undefined && error > 0 && error < Infinity ? error : null };
}

/** The higher optimum, but a converged one wins a near tie. */
function better(best: Optimum, other: Optimum): Optimum {
  const merit = ({ logLikelihood, converged }: Optimum): number => logLikelihood + (converged ? 0.01 : 0);
  return merit(other) > merit(best) + 1e-6 ? other : best;
}
