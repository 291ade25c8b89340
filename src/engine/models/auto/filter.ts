import type { EpochDay } from '../../market/dates.js';
import type { History } from '../../realized/history.js';
import { AnnouncementEffects } from './announcement-effects.js';
import { DayMeasures, Source } from './day-measures.js';
import { MovingAverages } from './moving-averages.js';
import { RegimeBreak } from './regime-break.js';
import { isYearEnd, Seasonality } from './seasonality.js';
import { CALENDAR_TERMS, type CalendarDay, MARKET_TERMS, TERMS } from './terms.js';
import type { WindowScale } from './window-scale.js';

/** The weight of a squared return's surprise in the seasonal effects, where a measured variance's is 1. */
const PROXY_WEIGHT = 0.5;
/** A session half as long has 2^−0.75 of the variance: the night stays, but such days are quiet. */
const SESSION_ELASTICITY = 0.75;
/** The log of the factor on the variance of the year's last days, on a typical market. */
const YEAR_END_EFFECT = -0.3;

const MARKET_VALUES = MARKET_TERMS.map((term) => term.value);
const CALENDAR_VALUES = CALENDAR_TERMS.map((term) => term.value);

/** Moves through a history and gives each day's terms. Nothing in it is fitted, so one pass serves a whole fit. */
export class Filter {
  averages: MovingAverages;
  readonly measures: DayMeasures;
  readonly announcements: AnnouncementEffects;
  /** The values that the two `write` methods last wrote, in the order of `TERMS`. */
  readonly terms = new Float64Array(TERMS.length);
  /** The last day observed. */
  date: EpochDay;
  /** The day that `writeCalendarTerms` last described. */
  readonly day: CalendarDay = { date: 0, daysSinceClose: 1, announced: 0, reportDate: 0, reportSeason: 0 };
  /** The row of the latest break in regime, or −1. The averages and the seasonal effects start again after it. */
  breakRow = -1;
  private seasonality: Seasonality;
  private readonly regimeBreak: RegimeBreak;

  constructor(
    private readonly history: History,
    scale: WindowScale,
  ) {
    const { date, length } = history.days;
    this.averages = new MovingAverages(scale.start);
    this.regimeBreak = new RegimeBreak(scale.start);
    this.measures = new DayMeasures(history, scale);
    this.announcements = new AnnouncementEffects(history);
    this.seasonality = new Seasonality(history, date[0], date[length - 1]);
    this.date = date[0] - 1;
  }

  /** Moves on by a day, and returns false if that day says nothing about variance. */
  observe(row: number): boolean {
    const { averages, measures, seasonality, announcements } = this;
    const date = (this.date = this.history.days.date[row]);
    const [expected, year] = [averages.pilotForecast, averages.total250.value];
    const announced = announcements.factor(date, expected, year);
    if (!measures.read(row, expected, announced)) return false;
    const newLevel = this.regimeBreak.observe(measures.outcome / announced, measures.return, year);
    if (newLevel !== undefined) {
      this.restart(row, newLevel);
      return true;
    }

    const length = seasonality.sessionLength(date);
    const toFullDay = length === 1 ? 1 : length ** -SESSION_ELASTICITY;
    const toOrdinary =
      toFullDay * Math.exp(-seasonality.weekdayEffect(date) - (isYearEnd(date) ? YEAR_END_EFFECT : 0));
    const ratio = measures.outcome / expected;
    const returnOnly = measures.source === Source.return;
    announcements.add(date, toOrdinary * ratio, expected, year);
    seasonality.add(date, (toFullDay * ratio) / announced, returnOnly ? PROXY_WEIGHT : 1);
    if (returnOnly) seasonality.nights.addWholeDay(date, ratio / announced);
    else seasonality.nights.add(date, measures.night / expected / announced);
    averages.add(measures, toOrdinary, announced);
    return true;
  }

  writeMarketTerms(): void {
    for (let j = 0; j < MARKET_VALUES.length; j++) this.terms[j] = MARKET_VALUES[j](this.averages);
  }

  /** `ordinary` is the variance that the day would have without the calendar's effects. */
  writeCalendarTerms(date: EpochDay, daysSinceClose: number, ordinary: number): void {
    const { day, seasonality } = this;
    const factor = this.announcements.factor(date, ordinary, this.averages.total250.value);
    day.date = date;
    day.daysSinceClose = daysSinceClose;
    day.announced = factor === 1 ? 0 : Math.log(factor);
    day.reportDate = seasonality.nights.dateEffect(date);
    day.reportSeason = seasonality.nights.seasonEffect(date);
    // A listed announcement and a report that is expected from past nights may be one event, so the larger counts.
    if (day.announced > day.reportDate) day.reportDate = day.reportSeason = 0;
    else if (day.announced > 0) day.announced = 0;
    for (let j = 0; j < CALENDAR_VALUES.length; j++) {
      this.terms[MARKET_VALUES.length + j] = CALENDAR_VALUES[j](day, seasonality);
    }
  }

  private restart(row: number, level: number): void {
    const { date, length } = this.history.days;
    this.breakRow = row;
    this.averages = new MovingAverages(level);
    this.seasonality = new Seasonality(this.history, date[row], date[length - 1]);
    this.measures.restart(level);
  }
}
