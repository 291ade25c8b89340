const WEEK = 5;
/** The days that HAR terms look back, which a regression on them loses. */
export const MONTH = 22;

/** The last value and the means of the last 5 and 22 (Corsi 2009), kept by running sums. */
export class HarTerms {
  // Fields that start as numbers are stored unboxed; left undefined, each write would allocate.
  day = 0;
  private readonly recent = new Float64Array(MONTH);
  private oldest = 0;
  private weekSum = 0;
  private monthSum = 0;

  /** `before` stands for the values before the first. */
  constructor(before: number) {
    this.recent.fill(before);
    this.day = before;
    this.weekSum = WEEK * before;
    this.monthSum = MONTH * before;
  }

  get week(): number {
    return this.weekSum / WEEK;
  }

  get month(): number {
    return this.monthSum / MONTH;
  }

  add(value: number): void {
    const { recent, oldest } = this;
    this.weekSum += value - recent[oldest >= WEEK ? oldest - WEEK : oldest + MONTH - WEEK];
    this.monthSum += value - recent[oldest];
    this.day = recent[oldest] = value;
    this.oldest = oldest === MONTH - 1 ? 0 : oldest + 1;
  }

  /** The last month's values, oldest first. */
  values(): number[] {
    return [...this.recent.subarray(this.oldest), ...this.recent.subarray(0, this.oldest)];
  }

  copyFrom(origin: HarTerms): void {
    this.recent.set(origin.recent);
    this.day = origin.day;
    this.oldest = origin.oldest;
    this.weekSum = origin.weekSum;
    this.monthSum = origin.monthSum;
  }
}

/** `HarTerms` for each of several paths. */
export class HarTermsAbreast {
  /** Oldest first. */
  private readonly recent: Float64Array[];
  private readonly weekSums: Float64Array;
  private readonly monthSums: Float64Array;

  constructor(
    private readonly origin: HarTerms,
    paths: number,
  ) {
    this.recent = Array.from({ length: MONTH }, () => new Float64Array(paths));
    this.weekSums = new Float64Array(paths);
    this.monthSums = new Float64Array(paths);
  }

  restart(): void {
    this.origin.values().forEach((value, day) => this.recent[day].fill(value));
    this.weekSums.fill(WEEK * this.origin.week);
    this.monthSums.fill(MONTH * this.origin.month);
  }

  /** β₀ + β₁ day + β₂ week + β₃ month. */
  combine(beta: readonly number[], into: Float64Array): void {
    const { weekSums, monthSums } = this;
    const last = this.recent[MONTH - 1];
    const [constant, ofDay, ofWeek, ofMonth] = [beta[0], beta[1], beta[2] / WEEK, beta[3] / MONTH];
    for (let path = 0; path < into.length; path++)
      into[path] = constant + ofDay * last[path] + ofWeek * weekSums[path] + ofMonth * monthSums[path];
  }

  add(values: Float64Array): void {
    const { recent, weekSums, monthSums } = this;
    const [oldest, weekOld] = [recent[0], recent[MONTH - WEEK]];
    for (let path = 0; path < values.length; path++) {
      weekSums[path] += values[path] - weekOld[path];
      monthSums[path] += values[path] - oldest[path];
    }
    oldest.set(values);
    recent.shift();
    recent.push(oldest);
  }
}

export type HarColumns = Record<'day' | 'week' | 'month', Float64Array>;

/** The regressors of `values.subarray(MONTH)`: for each, the terms as they stood the day before. */
export function harColumns(values: Float64Array): HarColumns {
  const length = Math.max(0, values.length - MONTH);
  const [day, week, month] = [new Float64Array(length), new Float64Array(length), new Float64Array(length)];
  const terms = new HarTerms(0);
  for (let row = 0; row < values.length; row++) {
    if (row >= MONTH) {
      day[row - MONTH] = terms.day;
      week[row - MONTH] = terms.week;
      month[row - MONTH] = terms.month;
    }
    terms.add(values[row]);
  }
  return { day, week, month };
}

/** The column of a regression's constant. */
export function ones(length: number): Float64Array {
  return new Float64Array(length).fill(1);
}
