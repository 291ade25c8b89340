import { sum } from '../../numerics/statistics.js';
import { chiSquareTest, type TestResult } from './test-result.js';

/** One cell's share of a likelihood ratio: 2 x ln(x/expected), with 0 ln 0 = 0. */
function deviance(observed: number, expected: number): number {
  return observed > 0 ? 2 * observed * Math.log(observed / expected) : 0;
}

// `hits` holds 1 for each day with an exception and 0 for the others; `tail` is 0.01 for a 99% VaR.

/** Whether exceptions come at the promised rate, neither more nor less often: χ²(1) (Kupiec 1995). */
export function kupiec(hits: ArrayLike<number>, tail: number): TestResult {
  const [days, exceptions] = [hits.length, sum(hits)];
  return chiSquareTest(deviance(exceptions, days * tail) + deviance(days - exceptions, days * (1 - tail)), 1);
}

/** Whether an exception changes the chance of one on the next day: χ²(1) (Christoffersen 1998). */
export function independence(hits: ArrayLike<number>): TestResult {
  const transitions = [
    [0, 0],
    [0, 0],
  ];
  for (let t = 1; t < hits.length; t++) transitions[hits[t - 1]][hits[t]]++;
  let statistic = 0;
  for (const from of transitions) {
    for (const to of [0, 1]) {
      const chance = (transitions[0][to] + transitions[1][to]) / (hits.length - 1);
      statistic += deviance(from[to], sum(from) * chance);
    }
  }
  return chiSquareTest(statistic, 1);
}

/** The rate and independence together: χ²(2) (Christoffersen 1998). */
export function conditionalCoverage(hits: ArrayLike<number>, tail: number): TestResult {
  return chiSquareTest(kupiec(hits, tail).statistic + independence(hits).statistic, 2);
}
