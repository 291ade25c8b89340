import { DAY_MS, formatTime, MINUTE_MS } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { Problem, reported, type Warning } from '../../engine/problem.js';
import { advise, chooseOption, optionName } from '../../engine/remedy.js';
import { count } from '../../engine/wording.js';
import type { BadRows } from '../bad-rows.js';
import type { Detected, PriceBatch, SeriesContext } from '../contract.js';
import { type BarLabel, dailyBars, expandBars, inferBarMinutes, inwardStep } from './bars.js';
import { barLabelWarning } from './label-fit.js';
import { MinuteFolder } from './minute-folder.js';
import { OutsideSessionCounter, outsideSessionWarning } from './session-fit.js';
import { measureSpacing, type Spacing } from './spacing.js';

/** What is known of bars before they are read. */
export interface BarShape {
  label: BarLabel;
  minutes?: number;
  /** An end is written as the second before it. */
  lastSeconds?: boolean;
}

/** With fewer distances than this, trades that lie far apart may only be a quiet spell. */
const FEWEST_DISTANCES = 10;
/** Moves above 25% from one stored minute to the next, as a share of all, that no market shows. */
const ERRATIC_SHARE = 0.2;

/** Gathers one series' checked rows, in any order, into a batch. */
export class PriceCollector {
  accepted = 0;
  private readonly folder = new MinuteFolder(8);
  private readonly sessions: OutsideSessionCounter;
  private readonly inward: number;
  private earliestTime = Infinity;
  private earliestPrice = NaN;
  private previousTime = NaN;
  private shortestStep = Infinity;
  private repeatedBars = 0;

  constructor(
    private readonly series: SeriesContext,
    private readonly bars?: BarShape,
  ) {
    this.sessions = new OutsideSessionCounter(series.calendar);
    this.inward = bars === undefined ? 0 : inwardStep(bars.label);
  }

  /** A trade or a quote gives its price twice. A bar's open may be NaN. */
  add(time: number, open: number, close: number): void {
    this.accepted++;
    if (time < this.earliestTime) {
      this.earliestTime = time;
      this.earliestPrice = close;
    }
    const inside = this.inward === 0 ? time : this.noteBar(time);
    this.sessions.add(inside);
    this.folder.add(inside, open, close);
  }

  /** `readIn` is the zone of times that came without one. */
  finish(detected: Detected, badRows: BadRows, readIn?: TimeZone): PriceBatch {
    if (this.accepted === 0) throw badRows.nothingRead();
    const { calendar } = this.series;
    const folded = this.folder.finish();
    const last = folded.length - 1;
    const spacing = measureSpacing(folded);
    const batch: PriceBatch = {
      minutes: folded,
      accepted: this.accepted,
      skipped: badRows.skipped,
      outsideSession: this.sessions.outside,
      earliest: { time: formatTime(this.earliestTime), price: this.earliestPrice },
      latest: { time: formatTime(folded.lastTime[last] - this.inward), price: folded.lastPrice[last] },
      detected,
      warnings: [...badRows.warnings(), ...this.doubts(folded, spacing)],
    };
    if (this.sessions.outside * 2 > this.accepted) {
      const tally = { outside: this.sessions.outside, rows: this.accepted };
      batch.warnings.push(outsideSessionWarning(folded, tally, readIn, calendar));
    }
    if (this.bars === undefined) {
      roundTimes(folded);
      if (spacing && showsSpacing(spacing)) batch.spacingMinutes = spacing.minutes;
      return batch;
    }
    const barMinutes = this.bars.minutes ?? this.barMinutes(folded, spacing);
    batch.minutes = expandBars(folded, this.bars.label, barMinutes, calendar);
    batch.spacingMinutes = Math.ceil(barMinutes);
    batch.warnings.push(...barLabelWarning(folded, this.bars.label, barMinutes, calendar));
    batch.detected = { ...detected, barLabel: this.bars.label, barMinutes };
    if (spacing && spacing.minutes < barMinutes && spacing.occurrences * 2 > spacing.distances) {
      const message = advise`Bars of ${count(barMinutes, 'minute')} would overlap, as they lie ${count(spacing.minutes, 'minute')} apart: each was ended where the next begins. Check ${optionName('barMinutes')}.`;
      if (spacing.distances > 1) batch.warnings.push({ code: 'bars_overlap', ...message });
    }
    return batch;
  }

  private noteBar(time: number): number {
    // Some vendors label a bar by its last second or millisecond.
    const [whole, last] = this.bars?.lastSeconds ? [MINUTE_MS, MINUTE_MS - 1000] : [1000, 999];
    const label =
      this.inward < 0 && time % whole >= last ? Math.ceil(time / whole) * whole : Math.floor(time);
    const step = Math.abs(label - this.previousTime);
    if (step === 0) this.repeatedBars++;
    else if (step < this.shortestStep) this.shortestStep = step;
    this.previousTime = label;
    return label + this.inward;
  }

  private barMinutes(folded: MinuteTable, spacing: Spacing | undefined): number {
    // Yahoo ends a live download with a bar stamped at the second of the request: one short step proves little.
    const manyShareAMinute = this.accepted - this.repeatedBars > 1.2 * folded.length;
    if (this.shortestStep < MINUTE_MS && manyShareAMinute) return this.shortestStep / MINUTE_MS;
    if (spacing === undefined && isDaily(folded, this.series.barMinutes === undefined ? 2 : 3))
      throw dailyBars();
    const minutes = inferBarMinutes(spacing, this.series.barMinutes);
    if (minutes !== undefined) return minutes;
    throw new Problem(
      'invalid',
      'unknown_bar_length',
      advise`A lone bar does not show its length, and the series has no earlier bars. ${chooseOption('barMinutes', '5')}.`,
    );
  }

  private doubts(folded: MinuteTable, spacing: Spacing | undefined): Warning[] {
    const warnings: Warning[] = [];
    const areWholeMinutes = this.bars !== undefined && this.shortestStep >= MINUTE_MS;
    const repeats = areWholeMinutes ? this.accepted - folded.length : this.repeatedBars;
    if (repeats > 0) {
      const message = advise`The time of an earlier bar recurs in ${count(repeats, 'row')}; the later close counts. If the file mixes instruments, name their column with ${optionName('symbolColumn')}.`;
      warnings.push({ code: 'repeated_bars', ...message });
    }
    if (this.bars === undefined && spacing === undefined && isDaily(folded, 5)) {
      // A few prices a day apart could be a quiet market's trades. A month of them cannot.
      if (isDaily(folded, 20)) throw dailyBars();
      warnings.push(reported(dailyBars()));
    }
    if (folded.length >= FEWEST_DISTANCES && countLeaps(folded) > ERRATIC_SHARE * folded.length) {
      const message = advise`Prices often move by more than 25% from one row to the next. The file may mix instruments (name their column with ${optionName('symbolColumn')}), or another column may hold the price (${optionName('priceColumn')}).`;
      warnings.push({ code: 'erratic_prices', ...message });
    }
    return warnings;
  }
}

function showsSpacing({ occurrences, distances }: Spacing): boolean {
  return distances >= FEWEST_DISTANCES && occurrences * 2 > distances;
}

function isDaily({ length, lastTime }: MinuteTable, fewestRows: number): boolean {
  const wholeDaysApart = (row: number): boolean => {
    const days = (lastTime[row] - lastTime[row - 1]) / DAY_MS;
    return Math.abs(days - Math.round(days)) < 0.15;
  };
  let daily = 0;
  for (let row = 1; row < length; row++) if (wholeDaysApart(row)) daily++;
  return length >= fewestRows && daily >= 0.8 * (length - 1);
}

function countLeaps({ length, firstPrice, lastPrice }: MinuteTable): number {
  let leaps = 0;
  for (let row = 1; row < length; row++) {
    const across = lastPrice[row] / lastPrice[row - 1];
    const within = lastPrice[row] / firstPrice[row];
    if (across > 1.25 || across < 0.8 || within > 1.25 || within < 0.8) leaps++;
  }
  return leaps;
}

/** Cuts times to whole milliseconds, without moving any into the minute before. */
function roundTimes({ length, firstTime, lastTime }: MinuteTable): void {
  for (const times of [firstTime, lastTime]) {
    for (let row = 0; row < length; row++) {
      const whole = Math.floor(times[row]);
      if (whole !== times[row]) times[row] = whole % MINUTE_MS === 0 ? whole + 1 : whole;
    }
  }
}
