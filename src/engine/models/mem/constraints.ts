import type { Constraint } from '../../numerics/optimiser/likelihood.js';
import { LONG_RUN_LIMIT } from '../parts/fitting/long-run-mean.js';
import { componentsOf, type MemComponent, type Slot } from './layout.js';

/**
 * A mean is positive on every path if no past value has a negative weight in it: the conditions of Nelson and Cao
 * (1992), which Lanne (2006, section 3.1) imposes. Those weights are ψ₁ = α₁, ψ₂ = βψ₁ + α₂ and ψ₆ = β⁴ψ₂ + α₆, and each
 * of the others is β times the one before.
 */
export function nelsonCao({ alpha1, alpha2, alpha6, beta }: Slot): Constraint[] {
  const second: Constraint = {
    slack: (values) => values[beta] * values[alpha1] + values[alpha2],
    gradient(values) {
      const slopes = new Float64Array(values.length);
      slopes[alpha1] = values[beta];
      slopes[alpha2] = 1;
      slopes[beta] = values[alpha1];
      return slopes;
    },
  };
  if (alpha6 === undefined) return [second];
  const sixth: Constraint = {
    slack: (values) => values[beta] ** 4 * second.slack(values) + values[alpha6],
    gradient(values) {
      const slopes = Float64Array.from(second.gradient(values), (slope) => values[beta] ** 4 * slope);
      slopes[alpha6] = 1;
      slopes[beta] += 4 * values[beta] ** 3 * second.slack(values);
      return slopes;
    },
  };
  return [second, sixth];
}

/**
 * The long-run mean m solves m = Σ π_i (ω_i + m Σα_i)/(1 − β_i). It exists, and is at most M, when
 * Σ π_i (ω_i/M + Σα_i)/(1 − β_i) ≤ 1. The series is a volatility, so M is √LONG_RUN_LIMIT times its `level`.
 */
export function longRunLimit(slots: readonly Slot[], level: number): Constraint {
  const limit = Math.sqrt(LONG_RUN_LIMIT) * level;
  const load = ({ omega, alpha1, alpha2, alpha6, beta }: MemComponent): number =>
    (omega / limit + alpha1 + alpha2 + alpha6) / (1 - beta);
  return {
    slack: (values) => componentsOf(values, slots).reduce((rest, part) => rest - part.weight * load(part), 1),
    gradient(values) {
      const components = componentsOf(values, slots);
      const slopes = new Float64Array(values.length);
      slots.forEach(({ omega, alpha1, alpha2, alpha6, beta }, i) => {
        const byAlpha = -components[i].weight / (1 - components[i].beta);
        slopes[omega] = byAlpha / limit;
        for (const at of [alpha1, alpha2, alpha6]) if (at !== undefined) slopes[at] = byAlpha;
        slopes[beta] = byAlpha * load(components[i]);
      });
      if (slots.length === 2) slopes[0] = load(components[1]) - load(components[0]);
      return slopes;
    },
  };
}
