import type { EpochDay } from '../../market/dates.js';
import type { History } from '../../realized/history.js';
import { MovingAverages } from './moving-averages.js';
import { type WindowScale, DayMeasures } from './day-measures.js';
import { Seasonality } from './seasonality.js';
import { CALENDAR_TERMS, MARKET_TERMS, SESSION_ELASTICITY, TERMS } from './terms.js';

/** The weight of a squared return's surprise in the seasonal effects, where a realized variance's is 1. */
const PROXY_WEIGHT = 0.5;

const MARKET_VALUES = MARKET_TERMS.map((term) => term.value);
const CALENDAR_VALUES = CALENDAR_TERMS.map((term) => term.value);

/** Moves through a history and gives each day's terms. Nothing in it is fitted, so one pass serves a whole fit. */
export class Filter {
  readonly averages: MovingAverages;
  readonly measures: DayMeasures;
  /** The values that the two `write` methods last wrote, in the order of `TERMS`. */
  readonly terms = new Float64Array(TERMS.length);
  /** The last day observed. */
  date: EpochDay;
  private readonly seasonality: Seasonality;

  constructor(
    private readonly history: History,
    levels: WindowScale,
  ) {
    const { date, length } = history.days;
    this.averages = new MovingAverages(levels.start);
    this.measures = new DayMeasures(history, levels);
    this.seasonality = new Seasonality(history, date[0], date[length - 1]);
    this.date = date[0] - 1;
  }

  /** Moves on by a day, and returns false if that day says nothing about variance. */
  observe(row: number): boolean {
    const { averages, measures, seasonality } = this;
    this.date = this.history.days.date[row];
    const expected = averages.pilotForecast;
    if (!measures.read(row, expected)) return false;
    const length = seasonality.sessionLength(this.date);
    const fullDay = length === 1 ? 1 : length ** -SESSION_ELASTICITY;
    seasonality.add(this.date, (fullDay * measures.outcome) / expected, measures.measured ? 1 : PROXY_WEIGHT);
    seasonality.nights.add(this.date, measures.night / expected);
    averages.add(measures, fullDay * Math.exp(-seasonality.weekdayEffect(this.date)));
    return true;
  }

  writeMarketTerms(): void {
    for (let j = 0; j < MARKET_VALUES.length; j++) this.terms[j] = MARKET_VALUES[j](this.averages);
  }

  writeCalendarTerms(date: EpochDay, daysSinceClose: number): void {
    for (let j = 0; j < CALENDAR_VALUES.length; j++) {
      this.terms[MARKET_VALUES.length + j] = CALENDAR_VALUES[j](this.seasonality, date, daysSinceClose);
    }
  }
}
