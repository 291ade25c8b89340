/** The power of a log return that each unit is. A value in percent is 100 to that power times the decimal one. */
export const UNIT_POWERS = { number: 0, price: 0, return: 1, variance: 2, quarticity: 4 } as const;

interface Measure {
  unit: keyof typeof UNIT_POWERS;
  /** In terms of the day's M grid returns r₁ … r_M. The API's schema and docs/data.md show this text. */
  formula: string;
  /** The version of this table that added the measure. */
  since: number;
}

function measure(unit: Measure['unit'], formula: string, since = 1): Measure {
  return { unit, formula, since };
}

/**
 * The daily measures that users see, in the order of a CSV's columns. Each is stored as a named column of
 * little-endian float64, with NaN for an unknown value.
 *
 * To add one, append it with the next version, and compute it in `measureDay` or `completeDailyRows`. Series that
 * were stored under an earlier version then gain it from their prices.
 */
export const MEASURES = {
  intervals: measure('number', 'M, the number of grid returns'),
  coverage: measure('number', 'The share of grid steps that hold a price; null for a daily row'),
  open: measure('price', 'The first price, after adjustments'),
  close: measure('price', 'The last price, after adjustments'),
  intradayReturn: measure('return', 'log(close / open)'),
  overnightReturn: measure('return', 'log(open / previous close)'),
  return: measure(
    'return',
    'intradayReturn + overnightReturn; the first alone where the night is left out or unknown',
  ),
  rv: measure('variance', 'Realized variance: Σ rⱼ²'),
  bv: measure(
    'variance',
    'Bipower variation: (π/2) · M/(M − k) · Σ |rⱼ rⱼ₋ₖ|, where k is 2 if staggered and 1 if adjacent',
  ),
  tq: measure(
    'quarticity',
    'Tripower quarticity: M²/(M − 2k) · μ⁻³ · Σ |rⱼ rⱼ₋ₖ rⱼ₋₂ₖ|^(4/3), where μ = 2^(2/3) Γ(7/6)/Γ(1/2)',
  ),
  medRv: measure(
    'variance',
    'Median realized variance: π/(6 − 4√3 + π) · M/(M − 2) · Σ median(|rⱼ₋₁|, |rⱼ|, |rⱼ₊₁|)²',
  ),
  rq: measure('quarticity', 'Realized quarticity: (M/3) · Σ rⱼ⁴'),
  rsPositive: measure('variance', 'Semivariance: Σ rⱼ² over the rises'),
  rsNegative: measure('variance', 'Semivariance: Σ rⱼ² over the falls'),
  absoluteRv: measure('variance', '(π/2) · (Σ |rⱼ|)²/M, which outliers move less than rv'),
  lateRv: measure('variance', 'Σ rⱼ² · exp(−4(M − j)/M), which weights the end of the day'),
  jumpStatistic: measure(
    'number',
    '√M · (1 − bv/rv) / √((π²/4 + π − 5) · max(1, tq/bv²)), or 0 if rv or bv is 0',
  ),
  jump: measure(
    'variance',
    'rv − bv if jumpStatistic is above the normal quantile at jumpConfidence, else 0',
  ),
  continuous: measure('variance', 'rv − jump'),
  high: measure('price', 'The highest price, after adjustments', 2),
  low: measure('price', 'The lowest price, after adjustments', 2),
  rangeVariance: measure(
    'variance',
    '½ log²(high / low) − (2 log 2 − 1) log²(close / open); null beside rv, or for a doubtful range',
    2,
  ),
  staggeredMedRv: measure(
    'variance',
    'π/(6 − 4√3 + π) · M/(M − 4) · Σ median(|rⱼ₋₂|, |rⱼ|, |rⱼ₊₂|)², which noise biases less than medRv',
    3,
  ),
} as const;

export type MeasureField = keyof typeof MEASURES;

export const MEASURE_FIELDS = Object.keys(MEASURES) as readonly MeasureField[];

export const MEASURES_VERSION = Math.max(...MEASURE_FIELDS.map((field) => MEASURES[field].since));

/** The measures that adjustments rescale. */
export const PRICE_FIELDS = MEASURE_FIELDS.filter((field) => MEASURES[field].unit === 'price');
