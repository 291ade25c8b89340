import type { Sample } from './sample.js';

/** Prior means by name. Each has a value for every `Source`: realized variances, ranges, and returns alone. */
export type PriorTable = Record<string, readonly [number, number, number]>;

export interface PooledPriors {
  variance: PriorTable;
  return: PriorTable;
}

/** `npm run priors` estimates these on a panel of instruments, and prints them. */
export const POOLED_PRIORS: PooledPriors = {
  variance: {
    constant: [0.141, 0.201, -0.014],
    uplift: [0.063, 0.07, 0.169],
    lastDay: [0.074, 0.08, -0.229],
    lastWeek: [0.267, 0.254, 0.116],
    lastHours: [0.181, 0.098, 0.302],
    lastYear: [-0.009, 0.007, 0.005],
    typicalMonth: [0.239, 0.497, 0.137],
    typicalYears: [0.147, 0.086, 0.209],
    smoothMonth: [0.499, 0.548, 0.919],
    spikyDay: [-0.101, 0, 0],
    lastDayInTurmoil: [0.041, 0.089, 0.073],
    leverageDay: [-0.012, 0.004, 0.029],
    leverageWeek: [-0.174, -0.317, -0.454],
    moveDay: [0.089, 0.076, 0.111],
    moveWeek: [0.249, 0.192, 0.142],
    moveMonth: [0.569, 0.663, 0.778],
    squaredReturns: [0.075, 0.078, 0.336],
    sessionLength: [0.674, 0.606, 0.639],
    holiday: [0.25, 0.459, 0.756],
    yearEnd: [-0.38, -0.528, -0.379],
    weekday: [0.975, 0.827, 1.69],
    quarterly: [0.104, 0.173, 0.153],
    recurringNight: [0.678, 0.877, 0.654],
    reportingSeason: [0.89, 0.573, 0.503],
    firstFriday: [0.138, 0.026, 0.092],
  },
  return: {
    constant: [0.092, 0.084, 0.073],
    smoothing: [0.559, 0.745, 0.493],
    anchor: [0.623, 0.627, 0.638],
    level: [0.118, 0.161, 0.143],
    leverage: [-0.19, -0.188, -0.087],
    trend: [0.098, -0.081, 0.167],
    afterBreak: [0.04, -0.016, 0.015],
    weekday: [-0.462, -0.466, -1.219],
    recurringNight: [0.138, 0.002, 0.046],
    tailWeight: [0.176, 0.16, 0.18],
    skew: [-0.061, -0.052, -0.056],
  },
};

/** The sources of about this many of the latest days choose the priors. */
const LATEST_DAYS = 60;

/** A series' prior means by name: the table's three values, in the shares of its latest days' sources. */
export function blendPriors(table: PriorTable, { length, sources }: Sample): (name: string) => number {
  const shares = [0, 0, 0];
  for (let t = Math.max(0, length - 5 * LATEST_DAYS); t < length; t++) {
    shares[sources[t]] += Math.exp((t - length) / LATEST_DAYS);
  }
  const total = shares[0] + shares[1] + shares[2];
  return (name) => table[name].reduce((sum, prior, source) => sum + prior * (shares[source] / total), 0);
}
