export const WEEK = 5;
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
  values(): Float64Array {
    return this.recent.map((_, day) => this.recent[(this.oldest + day) % MONTH]);
  }

  copyFrom(origin: HarTerms): void {
    this.recent.set(origin.recent);
    this.day = origin.day;
    this.oldest = origin.oldest;
    this.weekSum = origin.weekSum;
    this.monthSum = origin.monthSum;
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
