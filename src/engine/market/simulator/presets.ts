/**
 * A jump diffusion of the log price Y and its variance V (Liao, 2012, §4.1), in percent and trading days:
 *
 *     dY = μ dt + √V dW₁ + ξʸ dNʸ
 *     dV = κ (θ − V) dt + σᵥ √V (ρ dW₁ + √(1 − ρ²) dW₂) + ξᵛ dNᵛ
 *
 * The last three fields add what real markets have and that model lacks.
 */
export interface PriceProcess {
  /** μ */
  drift: number;
  /** κ */
  meanReversion: number;
  /** θ */
  baseVariance: number;
  /** σᵥ */
  volatilityOfVariance: number;
  /** ρ */
  leverage: number;
  /** λʸ: price jumps a day. */
  jumpIntensity: number;
  /** μʸ, the mean of the normal ξʸ. */
  jumpMean: number;
  /** σʸ */
  jumpDeviation: number;
  /** μᵛ, the mean of the exponential ξᵛ. */
  varianceJumpMean: number;
  /** λᵛ: variance jumps a day that come on their own. */
  varianceJumpIntensity: number;
  /** ρⱼ. When set, each price jump comes with a variance jump, and its mean is μʸ + ρⱼ ξᵛ. */
  jointJumpSlope?: number;
  /** When set, λʸ moves at each day's open: λₜ = α₀ + α₁ λₜ₋₁ + α₂ Vₜ, with V in decimal units. */
  intensityRecursion?: { constant: number; persistence: number; varianceSlope: number };
  /** The standard deviation of the log of a factor, with mean 1, that scales one day's variance and is then gone. */
  dailyDispersion: number;
  /** 0 for even volatility through the day; at 1 the open is about twice as volatile as midday. */
  periodicity: number;
  /** The night's variance as a share of V. Round-the-clock calendars have no night. */
  nightShare: number;
}

const PLAIN = {
  varianceJumpMean: 0,
  varianceJumpIntensity: 0,
  dailyDispersion: 0,
  periodicity: 0,
  nightShare: 0,
};

/** Round figures that resemble a stock index, at about 17% a year. */
const EQUITY: PriceProcess = {
  ...PLAIN,
  drift: 0.03,
  meanReversion: 0.03,
  baseVariance: 0.8,
  volatilityOfVariance: 0.16,
  leverage: -0.6,
  jumpIntensity: 0.1,
  jumpMean: -0.1,
  jumpDeviation: 0.8,
  dailyDispersion: 0.3,
  periodicity: 1,
  nightShare: 0.3,
};

// Liao (2012), Table 1.
const SVJ: PriceProcess = {
  ...PLAIN,
  drift: 0.05,
  meanReversion: 0.013,
  baseVariance: 0.814,
  volatilityOfVariance: 0.095,
  leverage: -0.467,
  jumpIntensity: 0.006,
  jumpMean: -2.586,
  jumpDeviation: 4.072,
};

const SVIJ: PriceProcess = {
  ...PLAIN,
  drift: 0.051,
  meanReversion: 0.025,
  baseVariance: 0.559,
  volatilityOfVariance: 0.09,
  leverage: -0.504,
  jumpIntensity: 0.005,
  jumpMean: -3.085,
  jumpDeviation: 2.989,
  varianceJumpMean: 1.798,
  varianceJumpIntensity: 0.002,
};

const SVCJ: PriceProcess = {
  ...PLAIN,
  drift: 0.055,
  meanReversion: 0.026,
  baseVariance: 0.538,
  volatilityOfVariance: 0.079,
  leverage: -0.484,
  jumpIntensity: 0.007,
  jumpMean: -1.753,
  jumpDeviation: 2.886,
  varianceJumpMean: 1.483,
  jointJumpSlope: -0.601,
};

const SVSCJ: PriceProcess = {
  ...SVCJ,
  intensityRecursion: { constant: 0.002, persistence: 0.723, varianceSlope: 1.298 },
};

export const SIMULATOR_PRESETS: ReadonlyMap<string, Readonly<PriceProcess>> = new Map([
  ['equity', EQUITY],
  ['no-jumps', { ...EQUITY, jumpIntensity: 0 }],
  ['SVJ', SVJ],
  ['SVIJ', SVIJ],
  ['SVCJ', SVCJ],
  ['SVSCJ', SVSCJ],
]);

export const SIMULATOR_PRESET_NAMES: readonly string[] = [...SIMULATOR_PRESETS.keys()];
