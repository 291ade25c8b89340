/**
 * How ψ, the expected number of days between jumps, moves. d is the last completed duration, and x_t the effect of
 * any covariates of day t.
 * - `constant`: it does not.
 * - `plain`: ψ ← ω + αd + βψ at each jump (Andersen, Bollerslev and Huang 2007, 17).
 * - `augmented`: ψ ← αd + βψ at each jump, and day t uses ψ + ω + x_t (18, where ω is δ₀).
 * - `daily`: ψ_t = ω + αd + βψ_{t−1} + δL + x_t, with L the days since the last jump (Liao 2012, Table 7).
 */
export type HazardForm = 'constant' | 'plain' | 'augmented' | 'daily';

export interface HazardParameters {
  form: HazardForm;
  omega: number;
  alpha: number;
  beta: number;
  delta: number;
  /** Of the covariates, in the order of their columns. */
  effects: number[];
  /** The window's share of days with a jump. The recursion starts from its reciprocal, the mean duration. */
  frequency: number;
}

export const HAZARD_SHARPNESS = 20;

/** 1/ψ, kept inside (0, 1): 1 / (1.0001 + softplus(20(ψ − 1))/20). */
export function hazardOf(psi: number): number {
  const x = HAZARD_SHARPNESS * (psi - 1);
  return 1 / (1.0001 + (x > 36 ? x : Math.log1p(Math.exp(x))) / HAZARD_SHARPNESS);
}

/** The autoregressive conditional hazard of Hamilton and Jordà (2002), as it moves from day to day. */
export class JumpHazard {
  /** The recursion's last value. */
  psi = 0;
  lastDuration = 0;
  daysSinceJump = 0;
  /** The spell before the first jump began before the window, so it is no duration. */
  hasJumped = false;

  constructor(private readonly parameters: HazardParameters) {
    const { form, alpha, beta, frequency } = parameters;
    this.lastDuration = 1 / frequency;
    // The augmented ψ lacks the constant, so it starts where mean durations hold it. From the mean duration itself it
    // would fall through the window, and a fit would take that for a rising hazard.
    this.psi = form === 'augmented' ? alpha / (1 - beta) / frequency : this.lastDuration;
  }

  /** ψ for the next day. */
  expectedDuration(effect = 0): number {
    const { form, omega, alpha, beta, delta } = this.parameters;
    if (form !== 'daily') return form === 'augmented' ? this.psi + omega + effect : this.psi;
    return omega + alpha * this.lastDuration + beta * this.psi + delta * this.daysSinceJump + effect;
  }

  /** Of a jump on the next day. */
  probability(effect = 0): number {
    const { form, frequency } = this.parameters;
    return form === 'constant' ? frequency : hazardOf(this.expectedDuration(effect));
  }

  add(jumped: boolean, effect = 0): void {
    const { form, omega, alpha, beta } = this.parameters;
    if (form === 'daily') this.psi = this.expectedDuration(effect);
    this.daysSinceJump++;
    if (!jumped) return;
    if (this.hasJumped) {
      this.lastDuration = this.daysSinceJump;
      if (form === 'plain' || form === 'augmented') {
        this.psi = (form === 'plain' ? omega : 0) + alpha * this.lastDuration + beta * this.psi;
      }
    }
    this.hasJumped = true;
    this.daysSinceJump = 0;
  }

  copyFrom(origin: JumpHazard): void {
    this.psi = origin.psi;
    this.lastDuration = origin.lastDuration;
    this.daysSinceJump = origin.daysSinceJump;
    this.hasJumped = origin.hasJumped;
  }
}
