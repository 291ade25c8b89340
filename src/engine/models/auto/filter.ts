import type { EpochDay } from '../../market/dates.js';
import type { History } from '../../realized/history.js';
import { Memory } from './memory.js';
import { type Levels, Reading } from './readings.js';
import { Seasons } from './seasons.js';
import { CALENDAR_TERMS, MARKET_TERMS, SESSION_ELASTICITY, TERMS } from './terms.js';

/** How far a squared return's surprise is believed, beside a realized variance's. */
const STAND_IN_TRUST = 0.5;

/** Moves through a history and gives each day's terms. Nothing in it is fitted, so one pass serves a whole fit. */
export class Filter {
  readonly memory: Memory;
  readonly reading: Reading;
  /** In the order of `TERMS`. The calendar's are those of the date last given to `lookAt`. */
  readonly terms = new Float64Array(TERMS.length);
  /** The last day observed. */
  date: EpochDay;
  /** The last day's forecast under the prior weights, without the calendar. */
  expected = NaN;
  private readonly seasons: Seasons;

  constructor(
    private readonly history: History,
    levels: Levels,
  ) {
    const { date, length } = history.days;
    this.memory = new Memory(levels.start);
    this.reading = new Reading(history, levels);
    this.seasons = new Seasons(history, date[0], date[length - 1]);
    this.date = date[0] - 1;
    this.updateMarketTerms();
  }

  lookAt(date: EpochDay, daysSinceClose: number): void {
    for (let j = 0; j < CALENDAR_TERMS.length; j++) {
      this.terms[MARKET_TERMS.length + j] = CALENDAR_TERMS[j].value(this.seasons, date, daysSinceClose);
    }
  }

  /** False for a day that says nothing about variance. */
  observe(row: number): boolean {
    const { memory, reading, seasons, terms } = this;
    this.date = this.history.days.date[row];
    let logRatio = 0;
    for (let j = 0; j < MARKET_TERMS.length; j++) logRatio += MARKET_TERMS[j].prior * terms[j];
    this.expected = memory.total25.value * Math.exp(logRatio);
    if (!reading.read(row, this.expected)) return false;

    const fullDay = Math.exp(-SESSION_ELASTICITY * seasons.logSessionLength(this.date));
    seasons.add(
      this.date,
      (fullDay * reading.outcome) / this.expected,
      reading.measured ? 1 : STAND_IN_TRUST,
    );
    memory.add(reading, fullDay);
    this.updateMarketTerms();
    return true;
  }

  private updateMarketTerms(): void {
    for (let j = 0; j < MARKET_TERMS.length; j++) this.terms[j] = MARKET_TERMS[j].value(this.memory);
  }
}
