import type { EpochDay } from '../../market/dates.js';
import { maximum, mean } from '../../numerics/statistics.js';
import type { History } from '../../realized/history.js';
import type { Columns } from '../estimator.js';
import type { ModelOptions, OptionDescription } from '../fit.js';
import { inPercentSquared } from '../model.js';
import { meanRv } from '../parts/fitting/window-scale.js';
import { CalendarEffects, type CalendarTerm, weekdayTerms } from '../parts/jumps/calendar-terms.js';

/** The predetermined variables z that the ACC-ACJ paper tries in its hazard 1/(ψ + δ′z) (18, and footnote 7). */
export const COVARIATE_OPTIONS: OptionDescription[] = [
  { name: 'weekdays', summary: 'Adds the day of the week to the hazard.' },
  { name: 'laggedJump', summary: "Adds the day before's jump variation to the hazard." },
  { name: 'laggedContinuous', summary: "Adds the day before's continuous variation to the hazard." },
].map((option) => ({ ...option, type: 'boolean', default: false }));

/** The day before's variation, in units of the window's mean RV, and no larger than the window's largest. */
interface LaggedTerm {
  field: 'jump' | 'continuous';
  unit: number;
  largest: number;
  /** The window's mean, which stands for the day before it. */
  first: number;
}

/** The hazard's effects follow this order. */
export interface HazardCovariates {
  calendar: CalendarTerm[];
  lagged: LaggedTerm[];
}

export function chooseCovariates(
  window: History,
  options: ModelOptions,
): { covariates: HazardCovariates; columns: Columns; laggedNames: string[] } {
  const { terms, columns } = options.weekdays ? weekdayTerms(window) : { terms: [], columns: {} as Columns };
  const covariates: HazardCovariates = { calendar: terms, lagged: [] };
  const laggedNames: string[] = [];
  const unit = meanRv(window);
  for (const [wanted, field, name] of [
    [options.laggedJump, 'jump', 'deltaJump'],
    [options.laggedContinuous, 'continuous', 'deltaContinuous'],
  ] as const) {
    if (!wanted) continue;
    const values = inPercentSquared(window.days[field]).map((value) => value / unit);
    const first = mean(values);
    columns[name] = values.map((_, row) => (row === 0 ? first : values[row - 1]));
    covariates.lagged.push({ field, unit, largest: maximum(columns[name]), first });
    laggedNames.push(name);
  }
  return { covariates, columns, laggedNames };
}

/** δ′z as it moves from day to day. */
export class CovariateEffects {
  private readonly calendar: CalendarEffects;
  private readonly lagged: (LaggedTerm & { coefficient: number })[];
  private ofLastDay = 0;

  constructor({ calendar, lagged }: HazardCovariates, effects: readonly number[], history: History) {
    this.calendar = new CalendarEffects(calendar, effects.slice(0, calendar.length), history);
    // A constant hazard has no effects.
    this.lagged = lagged.map((term, j) => ({ ...term, coefficient: effects.at(calendar.length + j) ?? 0 }));
    for (const { coefficient, first } of this.lagged) this.ofLastDay += coefficient * first;
  }

  get dependsOnVariation(): boolean {
    return this.lagged.length > 0;
  }

  on(date: EpochDay): number {
    return this.calendar.on(date).effect + this.ofLastDay;
  }

  /** Moves on by a day's variation, in percent squared. */
  add(continuous: number, jump: number): void {
    this.ofLastDay = 0;
    for (const { field, unit, largest, coefficient } of this.lagged)
      this.ofLastDay += coefficient * Math.min(largest, (field === 'jump' ? jump : continuous) / unit);
  }

  copyFrom(origin: CovariateEffects): void {
    this.ofLastDay = origin.ofLastDay;
  }
}
