/**
 * μ_t = ω + α₁v_{t−1} + α₂v_{t−2} + α₆v_{t−6} + βμ_{t−1}, the mean of a gamma distribution that holds with the chance
 * `weight`.
 */
export interface MemComponent {
  weight: number;
  shape: number;
  omega: number;
  alpha1: number;
  alpha2: number;
  alpha6: number;
  beta: number;
}

export const LONGEST_LAG = 6;
/** Of the two components. */
export const LAGS = [
  [1, 2, LONGEST_LAG],
  [1, 2],
];

/** Where a component's parameters stand among the values searched. A mixture's π stands first. */
export type Slot = Record<'shape' | 'omega' | 'alpha1' | 'alpha2' | 'beta', number> & { alpha6?: number };

export function slotsOf(components: 1 | 2): Slot[] {
  if (components === 1) return [{ shape: 0, omega: 1, alpha1: 2, alpha2: 3, alpha6: 4, beta: 5 }];
  return [
    { shape: 1, omega: 2, alpha1: 3, alpha2: 4, alpha6: 5, beta: 6 },
    { shape: 7, omega: 8, alpha1: 9, alpha2: 10, beta: 11 },
  ];
}

export function componentsOf(values: ArrayLike<number>, slots: readonly Slot[]): MemComponent[] {
  const weights = slots.length === 1 ? [1] : [values[0], 1 - values[0]];
  return slots.map((slot, i) => ({
    weight: weights[i],
    shape: values[slot.shape],
    omega: values[slot.omega],
    alpha1: values[slot.alpha1],
    alpha2: values[slot.alpha2],
    alpha6: slot.alpha6 === undefined ? 0 : values[slot.alpha6],
    beta: values[slot.beta],
  }));
}
