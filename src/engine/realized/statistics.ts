import { ljungBox } from '../numerics/ljung-box.js';
import { median } from '../numerics/selection.js';
import {
  autocorrelations,
  kurtosis,
  maximum,
  mean,
  minimum,
  skewness,
  standardDeviation,
} from '../numerics/statistics.js';
import type { DayTable } from './day.js';
import { hasNight, realizedVariance, type SeriesRules } from './history.js';

/** A statistic is null where the observations are too few for it, or all alike. */
export interface MeasureStatistics {
  measure: string;
  observations: number;
  mean: number;
  standardDeviation: number | null;
  skewness: number | null;
  /** 3 for a normal. */
  kurtosis: number | null;
  minimum: number;
  median: number;
  maximum: number;
  /** At lag 1. */
  autocorrelation: number | null;
  /** Over 10 lags. */
  ljungBox: number | null;
  ljungBoxPValue: number | null;
}

const LJUNG_BOX_LAGS = 10;

function describe(measure: string, values: Float64Array): MeasureStatistics {
  const [least, most] = [minimum(values), maximum(values)];
  const varies = least < most;
  const known = (value: number): number | null => (varies && Number.isFinite(value) ? value : null);
  const test = varies && values.length > LJUNG_BOX_LAGS ? ljungBox(values, LJUNG_BOX_LAGS) : undefined;
  return {
    measure,
    observations: values.length,
    mean: mean(values),
    standardDeviation: values.length < 2 ? null : (known(standardDeviation(values, 1)) ?? 0),
    skewness: known(skewness(values)),
    kurtosis: known(kurtosis(values)),
    minimum: least,
    median: median(values),
    maximum: most,
    autocorrelation: known(autocorrelations(values, 1)[0]),
    ljungBox: known(test?.statistic ?? NaN),
    ljungBoxPValue: known(test?.pValue ?? NaN),
  };
}

/** The trading days from each jump day to the next. */
function jumpDurations(jump: Float64Array): Float64Array {
  const rows = [...jump.keys()].filter((row) => jump[row] > 0);
  return Float64Array.from(rows.slice(1), (row, index) => row - rows[index]);
}

/**
 * The descriptive statistics that Andersen, Bollerslev and Huang (2007) and related papers tabulate, in decimal units.
 * Unknown values are left out, and so is a measure that no day has.
 */
export function describeMeasures(days: DayTable, series: SeriesRules): MeasureStatistics[] {
  const total = realizedVariance({ days, options: series.options });
  const night = hasNight(series) && {
    intradayReturn: days.intradayReturn,
    overnightReturn: days.overnightReturn,
    overnightVariance: days.overnightReturn.map((value) => value * value),
    overnightShare: days.overnightReturn.map((value, row) => (value * value) / total[row]),
    realizedVariance: total,
  };
  const measures: Record<string, Float64Array> = {
    return: days.return,
    standardizedReturn: days.return.map((value, row) => value / Math.sqrt(total[row])),
    ...night,
    rv: days.rv,
    sqrtRv: days.rv.map(Math.sqrt),
    logRv: days.rv.map(Math.log),
    bv: days.bv,
    medRv: days.medRv,
    rsPositive: days.rsPositive,
    rsNegative: days.rsNegative,
    continuous: days.continuous,
    sqrtContinuous: days.continuous.map(Math.sqrt),
    logContinuous: days.continuous.map(Math.log),
    jump: days.jump,
    jumpShare: days.jump.map((value, row) => value / total[row]),
    jumpDay: days.jump.map(Math.sign),
    jumpSize: days.jump.filter((value) => value > 0),
    jumpDuration: jumpDurations(days.jump),
  };
  return describeAll(measures);
}

/**
 * Table 2 of Chorro, Ielpo and Sévi (2017). `daily` holds the sum of each day's intraday jumps: 0 on a day without one,
 * and NaN on a day without intraday prices.
 */
export function describeSignedJumps(daily: Float64Array): MeasureStatistics[] {
  return describeAll({
    signedJumpDay: daily.map((jump) => Math.abs(Math.sign(jump))),
    signedJump: daily.filter((jump) => jump !== 0),
    negativeJump: daily.filter((jump) => jump < 0),
    positiveJump: daily.filter((jump) => jump > 0),
  });
}

function describeAll(measures: Record<string, Float64Array>): MeasureStatistics[] {
  return Object.entries(measures).flatMap(([measure, column]) => {
    const values = column.filter(Number.isFinite);
    return values.length === 0 ? [] : [describe(measure, values)];
  });
}
