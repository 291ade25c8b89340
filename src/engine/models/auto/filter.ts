import type { EpochDay } from '../../market/dates.js';
import type { History } from '../../realized/history.js';
import { Memory } from './memory.js';
import { type Levels, Reading } from './readings.js';
import { Seasons } from './seasons.js';
import { CALENDAR_TERMS, MARKET_TERMS, SESSION_ELASTICITY, TERMS } from './terms.js';

/** How far a squared return's surprise is believed, beside a realized variance's. */
const STAND_IN_TRUST = 0.5;

const MARKET_VALUES = MARKET_TERMS.map((term) => term.value);
const CALENDAR_VALUES = CALENDAR_TERMS.map((term) => term.value);

/** Moves through a history and gives each day's terms. Nothing in it is fitted, so one pass serves a whole fit. */
export class Filter {
  readonly memory: Memory;
  readonly reading: Reading;
  /** In the order of `TERMS`, as last written. */
  readonly terms = new Float64Array(TERMS.length);
  /** The last day observed. */
  date: EpochDay;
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
  }

  /** False for a day that says nothing about variance. */
  observe(row: number): boolean {
    const { memory, reading, seasons } = this;
    this.date = this.history.days.date[row];
    const expected = memory.roughForecast;
    if (!reading.read(row, expected)) return false;
    const length = seasons.sessionLength(this.date);
    const fullDay = length === 1 ? 1 : length ** -SESSION_ELASTICITY;
    seasons.add(this.date, (fullDay * reading.outcome) / expected, reading.measured ? 1 : STAND_IN_TRUST);
    seasons.nights.add(this.date, reading.night / expected);
    memory.add(reading, fullDay * Math.exp(-seasons.weekdayEffect(this.date)));
    return true;
  }

  writeMarketTerms(): void {
    for (let j = 0; j < MARKET_VALUES.length; j++) this.terms[j] = MARKET_VALUES[j](this.memory);
  }

  writeCalendarTerms(date: EpochDay, daysSinceClose: number): void {
    for (let j = 0; j < CALENDAR_VALUES.length; j++) {
      this.terms[MARKET_VALUES.length + j] = CALENDAR_VALUES[j](this.seasons, date, daysSinceClose);
    }
  }
}
