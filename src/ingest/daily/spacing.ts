// Weekly and monthly rows would pass for days, and give a VaR two to five times too high.
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { type Column } from '../columns/sample.js';
import { textOf } from '../tables/table.js';

/** The days from one row to the next, with room for holidays. */
const PERIODS = [
  { name: 'weekly', unit: 'a week', least: 5, most: 9 },
  { name: 'fortnightly', unit: 'two weeks', least: 12, most: 18 },
  { name: 'monthly', unit: 'a month', least: 26, most: 35 },
  { name: 'quarterly', unit: 'three months', least: 85, most: 97 },
  { name: 'yearly', unit: 'a year', least: 358, most: 372 },
];
/** Corrections and the trades of an illiquid share lie far apart too, but not evenly. */
const REGULAR_SHARE = 0.7;

function notDaily(name: string, evidence: string): Problem {
  const detail = `The rows are ${name}: ${evidence}. Each would count as one day's move, and overstate the risk. Export daily rows.`;
  return new Problem('unprocessable', 'not_daily', detail);
}

/** The refusal of sorted dates that lie a week, a month or more apart as a rule. */
export function spacingProblem(dates: Float64Array): Problem | undefined {
  const tally = PERIODS.map(() => 0);
  if (dates[dates.length - 1] - dates[0] < REGULAR_SHARE * PERIODS[0].least * (dates.length - 1))
    return undefined;
  for (let row = 1; row < dates.length; row++) {
    const gap = dates[row] - dates[row - 1];
    const period =
      gap < PERIODS[0].least ? -1 : PERIODS.findIndex(({ least, most }) => gap >= least && gap <= most);
    if (period >= 0) tally[period]++;
  }
  const period = PERIODS.find((_, at) => tally[at] > 0 && tally[at] >= REGULAR_SHARE * (dates.length - 1));
  return period && notDaily(period.name, `their dates lie ${period.unit} apart`);
}

const MONTH =
  /^((18|19|20)\d\d ?[-/.:M年] ?(0?[1-9]|1[0-2])月?|(0?[1-9]|1[0-2])[-/.](18|19|20)\d\d|\p{L}{3,9}\.?[-/ ](18|19|20)\d\d)$/iu;
const COMPACT_MONTH = /^(18|19|20)\d\d(0[1-9]|1[0-2])$/;

/** Refuses a column that names months without a day: 2024-03, Mar 2024, 202403. */
export function checkNotMonths(column: Column | undefined): void {
  const texts = column?.filled.slice(0, 24).map(textOf) ?? [];
  // As YYMMDD, up to twelve such numbers in a row are days.
  const areCompact = new Set(texts).size > 12 && texts.every((text) => COMPACT_MONTH.test(text));
  if (areCompact || (texts.length > 1 && texts.every((text) => MONTH.test(text))))
    throw notDaily('monthly', `they are dated like ${quote(texts[0])}`);
}
