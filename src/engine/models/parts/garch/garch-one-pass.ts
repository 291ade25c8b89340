import { firstVariance, type GarchCoefficients } from './garch-variance.js';

/** A product of this many variances overflows only if they are typically 10⁹ times the sample's. */
const LOG_BATCH = 32;

/** Σ log h, Σ log(1 + ε²/((ν − 2)h)) and Σ wε², with w = (ν + 1)/((ν − 2)h + ε²), or 1/h for normal errors. */
interface GarchSums {
  logVariances: number;
  logKernels: number;
  weightedSquares: number;
}

/**
 * Gives the sums and the gradient of a GARCH(1,1) or GJR likelihood with a constant mean and normal or t errors. It
 * fuses the recursion with the errors, since this is by far the commonest fit, and a test holds it to the plain form.
 * With so few parameters, ∂h_{t+1}/∂θ = (θ's direct effect) + β ∂h_t/∂θ is carried forward beside h_t, and nothing is stored.
 * `logVariances` is not finite where the likelihood is undefined.
 */
export function garchInOnePass(
  outcomes: Float64Array,
  mu: number,
  garch: GarchCoefficients,
  nu: number | null,
): GarchSums & { gradient: Record<'mu' | 'omega' | 'alpha' | 'alpha2' | 'gamma' | 'beta', number> } {
  const { omega, alpha, gamma, beta, backcast } = garch;
  const tailWeight = nu === null ? 0 : 1 / (nu - 2);
  const peakWeight = nu === null ? 1 : (nu + 1) / (nu - 2);
  const perBackcast = 1 / backcast;
  let variance = firstVariance(garch);
  // ∂h_t/∂θ, then the sums. Destructuring an array here would make V8 far slower to compile the function.
  let muSlope = 0;
  let omegaSlope = 1;
  let alphaSlope = backcast;
  let gammaSlope = backcast / 2;
  let betaSlope = backcast;
  let byMu = 0;
  let byOmega = 0;
  let byAlpha = 0;
  let byGamma = 0;
  let byBeta = 0;
  let logVariances = outcomes.length * Math.log(backcast);
  let logKernels = 0;
  let weightedSquares = 0;
  for (let t = 0; t < outcomes.length;) {
    const end = Math.min(t + LOG_BATCH, outcomes.length);
    let varianceProduct = 1;
    let kernelProduct = 1;
    for (; t < end; t++) {
      if (!(variance > 0)) variance = NaN;
      const error = outcomes[t] - mu;
      const square = error * error;
      const widened = variance + tailWeight * square;
      const reciprocal = 1 / (variance * widened);
      const weighted = peakWeight * error * variance * reciprocal;
      const byVariance = 0.5 * widened * reciprocal * (weighted * error - 1);
      varianceProduct *= variance * perBackcast;
      kernelProduct *= widened * perBackcast;
      weightedSquares += weighted * error;

      byMu += weighted + byVariance * muSlope;
      byOmega += byVariance * omegaSlope;
      byAlpha += byVariance * alphaSlope;
      byGamma += byVariance * gammaSlope;
      byBeta += byVariance * betaSlope;

      const fall = 0.5 * (error - Math.abs(error));
      const impact = alpha * error + gamma * fall;
      muSlope = beta * muSlope - 2 * impact;
      omegaSlope = beta * omegaSlope + 1;
      alphaSlope = beta * alphaSlope + square;
      gammaSlope = beta * gammaSlope + fall * error;
      betaSlope = beta * betaSlope + variance;
      variance = omega + impact * error + beta * variance;
    }
    logVariances += Math.log(varianceProduct);
    logKernels += Math.log(kernelProduct / varianceProduct);
  }
  const gradient = { mu: byMu, omega: byOmega, alpha: byAlpha, alpha2: 0, gamma: byGamma, beta: byBeta };
  return { logVariances, logKernels, weightedSquares, gradient };
}
