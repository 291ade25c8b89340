import type { Calendar } from '../market/calendar.js';
import type { EpochDay } from '../market/dates.js';
import { firstAtLeast } from '../numerics/selection.js';
import type { JointDays } from './joint-days.js';

export interface ScenarioSettings {
  /** Portfolio days. */
  horizons: number[];
  /** The most days that any estimate looks back on. */
  window: number;
  seed: number;
  paths: number;
}

/** The portfolio day from which a forecast is made, with the days ahead of it. */
export class Origin {
  readonly date: EpochDay;
  /** The portfolio days ahead, as far as the longest horizon. */
  readonly datesAhead: EpochDay[];
  private readonly byCalendar = new Map<Calendar, number[]>();
  private firstFitted: number | undefined;

  constructor(
    readonly days: JointDays,
    readonly row: number,
    readonly settings: ScenarioSettings,
  ) {
    let date = (this.date = days.dates[row]);
    this.datesAhead = Array.from(
      { length: Math.max(...settings.horizons) },
      () => (date = days.nextTradingDay(date)),
    );
  }

  /** Whether the member's market is shut on the next portfolio day. */
  isShut(member: number): boolean {
    return this.days.members[member].calendar.nextTradingDay(this.date) > this.datesAhead[0];
  }

  /**
   * For each horizon, the member's own trading days within it, such as three for a coin on a Monday. A member whose
   * market is shut has one all the same: its price stands still, but its holder's risk does not.
   */
  ownHorizons(member: number): number[] {
    const { calendar } = this.days.members[member];
    const known = this.byCalendar.get(calendar);
    if (known) return known;
    const own: EpochDay[] = [];
    const end = this.datesAhead[this.datesAhead.length - 1];
    for (let date = calendar.nextTradingDay(this.date); date <= end; date = calendar.nextTradingDay(date))
      own.push(date);
    const counts = this.settings.horizons.map((horizon) =>
      Math.max(1, firstAtLeast(own, this.datesAhead[horizon - 1] + 1)),
    );
    this.byCalendar.set(calendar, counts);
    return counts;
  }

  /** The first of the last `most` rows, or of fewer where the window or the history is shorter. */
  firstRow(most: number): number {
    return Math.max(0, this.row + 1 - Math.min(most, this.settings.window));
  }

  /** A member's returns on those rows. */
  recentReturns(member: number, most: number): Float64Array {
    return this.days.returns[member].slice(this.firstRow(most), this.row + 1);
  }

  /** The first row that lies within every member's own window, which for a coin spans fewer weeks than for a share. */
  get firstFittedRow(): number {
    const { days, row, settings } = this;
    return (this.firstFitted ??= days.members.reduce((first, own, member) => {
      const from = own.days.date[Math.max(0, days.ownRows[member][row] + 1 - settings.window)];
      return Math.max(first, firstAtLeast(days.dates, from));
    }, this.firstRow(Infinity)));
  }
}
