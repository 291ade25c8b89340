import { median } from '../../engine/numerics/selection.js';
import { Problem, type Warning } from '../../engine/problem.js';
import type { DayTable, MeasureField } from '../../engine/realized/day.js';
import { MEASURE_FIELDS, MEASURES, UNIT_POWERS } from '../../engine/realized/measure-table.js';
import { advise, optionName, setOption } from '../../engine/remedy.js';

/** The power of a return that each field is: a percent value is 100 to that power times the decimal one. */
export const POWERS = Object.fromEntries(
  MEASURE_FIELDS.map((field) => [field, UNIT_POWERS[MEASURES[field].unit]]),
) as Record<MeasureField, number>;

/**
 * Typical daily moves, in decimal units. Bitcoin's median is about 0.02, and a quiet currency's in percent about
 * 0.2. A few rows could all be from a crash, so they are held to a wider bound.
 */
const MOVE = { doubtful: 0.07, impossible: 0.14, impossibleInFewRows: 0.4, tooSmall: 2e-4 };
const FEW_ROWS = 10;

/** The median size of a column's values other than zero, and their number. */
function typical(values: Float64Array): { size: number; rows: number } {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  return { size: sizes.length > 0 ? median(sizes) : NaN, rows: sizes.length };
}

function closeReturns({ close }: DayTable): Float64Array {
  return close.map((price, row) => Math.log(price / close[row - 1]));
}

/** One column in percent beside another in decimals passes each test alone, so they are also held to each other. */
function checkAgreement(moves: { name: string; size: number; rows: number }[]): void {
  const known = moves.filter(({ rows }) => rows >= FEW_ROWS).sort((a, b) => a.size - b.size);
  const [least, most] = [known.at(0), known.at(-1)];
  if (least === undefined || most === undefined || most.size < 8 * least.size) return;
  const detail = `The columns disagree in scale: a typical day moves by ${least.size.toPrecision(2)} going by ${least.name}, and by ${most.size.toPrecision(2)} going by ${most.name}. Give returns and variances in the same units, and rv as a daily variance, not a volatility or a yearly figure.`;
  throw new Problem('invalid', 'inconsistent_units', detail);
}

/** Questions values that have been brought to decimal units. `units` is what the user said of them. */
export function checkUnits(days: DayTable, units: 'decimal' | 'percent' | undefined): Warning[] {
  const moves = (['return', 'intradayReturn', 'rv', 'bv'] as const).map((name) => {
    const { size, rows } = typical(days[name]);
    return { name, written: size, size: POWERS[name] === 2 ? Math.sqrt(size) : size, rows };
  });
  const [largest] = moves.filter(({ rows }) => rows > 0).sort((a, b) => b.size - a.size);
  if (largest === undefined) return [];
  const { name, written, size, rows } = largest;
  const finding = `A typical ${name} is ${written.toPrecision(3)}, which in decimal units is a daily move of ${(100 * size).toPrecision(3)}%.`;
  const warnings: Warning[] = [];
  if (size > (rows < FEW_ROWS ? MOVE.impossibleInFewRows : MOVE.impossible) && units === undefined) {
    // Read as percent, gross returns would pass for a steady gain of 1% a day.
    const neverFalls = POWERS[name] === 1 && rows >= 2 * FEW_ROWS && !days[name].some((value) => value < 0);
    const message = neverFalls
      ? `${finding} None is negative, so they seem to be prices or gross returns. Send prices as closes, and take 1 from gross returns.`
      : advise`${finding} If the values are in percent, ${setOption('units', 'percent')}; if they are right as they are, ${setOption('units', 'decimal')}.`;
    throw new Problem('invalid', 'percent_units', message);
  }
  checkAgreement([...moves, { name: 'close', ...typical(closeReturns(days)) }]);
  if (size > MOVE.doubtful || (units === 'percent' && size < MOVE.tooSmall && rows >= FEW_ROWS)) {
    warnings.push({
      code: 'doubtful_units',
      ...advise`${finding} Check ${optionName('units')}: decimal means that 0.01 is 1%, and percent that 1 is.`,
    });
  }
  for (const field of ['rq', 'tq'] as const) {
    // For normal returns, a quarticity is at least the square of the variance.
    const ratio = typical(days[field].map((value, row) => value / days.rv[row] ** 2)).size;
    if (ratio < 0.05 || ratio > 200) {
      const detail = `${field} is typically ${ratio.toPrecision(2)} times rv², where 1 to 3 is usual, so it is on a scale of its own. ${field === 'rq' ? 'The forecasts of HARQ do not depend on that scale.' : 'The jump test does depend on it.'}`;
      warnings.push({ code: 'quarticity_scale', detail });
    }
  }
  return warnings;
}
