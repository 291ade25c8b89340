import { binomialTail } from './binomial.js';

export type Zone = 'green' | 'amber' | 'red';

export interface TrafficLight {
  zone: Zone;
  days: number;
  exceptions: number;
  /** The chance that a correct VaR has this many exceptions or fewer. */
  cumulativeProbability: number;
  /** The fewest exceptions that are amber, and red. */
  amberFrom: number;
  redFrom: number;
}

/**
 * Amber begins where the binomial probability of that many exceptions or fewer reaches 95%, and red at 99.99%
 * (Basel Committee 1996): at 5 and 10 for 250 days of 99% VaR. No exception at all is green, however few the days.
 */
export function trafficLight(exceptions: number, days: number, tail: number): TrafficLight {
  const firstReaching = (probability: number): number => {
    let k = Math.max(1, Math.floor(days * tail));
    while (binomialTail(k, days, tail) > 1 - probability) k++;
    return k;
  };
  const [amberFrom, redFrom] = [firstReaching(0.95), firstReaching(0.9999)];
  const zone = exceptions >= redFrom ? 'red' : exceptions >= amberFrom ? 'amber' : 'green';
  const cumulativeProbability = 1 - binomialTail(exceptions, days, tail);
  return { zone, days, exceptions, cumulativeProbability, amberFrom, redFrom };
}
