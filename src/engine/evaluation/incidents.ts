import { type EpochDay, formatDate } from '../market/dates.js';
import { Problem, reported, type Warning } from '../problem.js';
import type { Incident } from './contract.js';

/** Counts, by code, the origins at which a model warned or failed. */
export class IncidentLog {
  private readonly byCode = new Map<string, Incident>();
  private readonly lastDate = new Map<string, EpochDay>();

  get incidents(): Incident[] {
    return [...this.byCode.values()];
  }

  note(trouble: Warning, date: EpochDay): void {
    const { code } = trouble;
    if (this.lastDate.get(code) === date) return;
    this.lastDate.set(code, date);
    const known = this.byCode.get(code);
    if (known) known.count++;
    else this.byCode.set(code, { ...reported(trouble), firstAsOf: formatDate(date), count: 1 });
  }

  /** Gives undefined, and notes why, when the data defeat the action. A fault of ours is thrown on. */
  attempt<Result>(date: EpochDay, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.note(error, date);
      return undefined;
    }
  }
}

/** Of blocks in date order. */
export function mergeIncidents(incidents: readonly Incident[]): Incident[] {
  const byCode = new Map<string, Incident>();
  for (const incident of incidents) {
    const known = byCode.get(incident.code);
    byCode.set(incident.code, known ? { ...known, count: known.count + incident.count } : incident);
  }
  return [...byCode.values()];
}
