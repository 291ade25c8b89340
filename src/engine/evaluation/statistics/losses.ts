// The loss of one forecast; lower is better. `result` is a log return, and VaR and ES are positive for a loss.

/** a/f − ln(a/f) − 1, which is 0 for a perfect forecast (Patton 2011). NaN unless both variances are positive. */
export function qlike(forecast: number, realized: number): number {
  if (!(forecast > 0 && realized > 0)) return NaN;
  return realized / forecast - Math.log(realized / forecast) - 1;
}

/** A day without a VaR (NaN) protected no one, so it counts as an exception. */
export function isException(valueAtRisk: number, result: number): boolean {
  return !(result >= -valueAtRisk);
}

/** (α − 1[r < −VaR]) (r + VaR), for the tail probability α (Koenker and Bassett 1978). */
export function quantileLoss(tail: number, valueAtRisk: number, result: number): number {
  return (tail - Number(isException(valueAtRisk, result))) * (result + valueAtRisk);
}

/**
 * max(−r − VaR, 0)/(α ES) + VaR/ES + ln ES − 1, which scores VaR and ES together (Patton, Ziegel and Chen 2019).
 * Its differences do not depend on the units. NaN unless ES is positive.
 */
export function fz0Loss(tail: number, valueAtRisk: number, shortfall: number, result: number): number {
  if (!(shortfall > 0)) return NaN;
  const excess = Math.max(-result - valueAtRisk, 0);
  return excess / (tail * shortfall) + valueAtRisk / shortfall + Math.log(shortfall) - 1;
}

/** |r + ES| on an exception, else 0. Its mean and mean square over all days are the ES losses of Liao (2012, §3.2.2). */
export function shortfallError(valueAtRisk: number, shortfall: number, result: number): number {
  return isException(valueAtRisk, result) ? Math.abs(result + shortfall) : 0;
}
