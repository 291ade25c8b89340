import { sum } from '../../numerics/statistics.js';
import type { RiskScores } from '../contract.js';
import { acerbiSzekely, type TailOutcome } from '../statistics/acerbi-szekely.js';
import { conditionalCoverage, independence, kupiec } from '../statistics/coverage.js';
import { fz0Loss, isException, quantileLoss, shortfallError } from '../statistics/losses.js';
import { subSeries, testSubSeries } from '../statistics/sub-series.js';
import { type TrafficLight, trafficLight } from '../statistics/traffic-light.js';
import { meanOfKnown } from './known-values.js';

const SUPERVISORY_DAYS = 250;

/** The worst sub-series would be amber by chance too often, and the first depends on where the range begins. */
function medianTrafficLight(hits: number[], tail: number, overlap: number): TrafficLight {
  const parts = subSeries(hits, overlap).sort((a, b) => sum(a) - sum(b));
  const median = parts[Math.floor(parts.length / 2)];
  return trafficLight(sum(median), median.length, tail);
}

/** `outcomes` are those with a known return, at least one. `overlap` is the horizon. */
export function scoreRisk(outcomes: TailOutcome[], confidence: number, overlap: number): RiskScores {
  const tail = 1 - confidence;
  const hits = outcomes.map(({ valueAtRisk, result }) => Number(isException(valueAtRisk, result)));
  const [days, exceptions] = [hits.length, sum(hits)];
  const recent = overlap === 1 && days >= SUPERVISORY_DAYS ? hits.slice(-SUPERVISORY_DAYS) : undefined;
  const withShortfall = outcomes.filter(({ shortfall }) => shortfall > 0);
  const errors = outcomes.map((day) => shortfallError(day.valueAtRisk, day.shortfall, day.result));
  return {
    confidence,
    days,
    exceptions,
    expectedExceptions: Number((days * tail).toPrecision(10)),
    exceptionRate: exceptions / days,
    trafficLight: medianTrafficLight(hits, tail, overlap),
    recentTrafficLight: recent ? trafficLight(sum(recent), recent.length, tail) : null,
    kupiec: testSubSeries(hits, overlap, (part) => kupiec(part, tail)),
    independence: testSubSeries(hits, overlap, independence),
    conditionalCoverage: testSubSeries(hits, overlap, (part) => conditionalCoverage(part, tail)),
    acerbiSzekely: testSubSeries(withShortfall, overlap, (part) => acerbiSzekely(part, tail)),
    quantileLoss: meanOfKnown(outcomes.map((day) => quantileLoss(tail, day.valueAtRisk, day.result))),
    fz0: meanOfKnown(outcomes.map((day) => fz0Loss(tail, day.valueAtRisk, day.shortfall, day.result))),
    esMse: meanOfKnown(errors.map((error) => error * error)),
    esMae: meanOfKnown(errors),
  };
}
