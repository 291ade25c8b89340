// How grave each warning is. Every operation's reply is graded here, so stored and cached warnings are too.
import type { TSchema } from 'typebox';
import type { Warning } from '../engine/problem.js';

type Severity = NonNullable<Warning['severity']>;

/** The numbers may be far off until this is put right. */
const CRITICAL = new Set([
  'other_instrument',
  'likely_split',
  'doubtful_adjustment',
  'price_spike',
  'extreme_day',
  'wrong_calendar',
  'erratic_prices',
  'outside_session',
  'doubtful_units',
  'implausible_forecast',
  'prices_frozen',
  'too_many_exceptions',
  'constant_price',
  'close_restated',
  'terms_differ',
  'unconfirmed_price',
  'feed_quiet',
  'feed_frozen',
  'days_missing',
]);

/** These say how a request was taken, or name something that hardly moves a number. */
const INFO = new Set([
  'as_of_moved',
  'not_ready',
  'option_ignored',
  'fit_remade',
  'fit_not_kept',
  'simpler_form',
  'in_sample',
  'unused_price_spike',
  'daily_rows_replaced',
  'empty_rows',
  'footer_ignored',
  'other_rows_ignored',
  'other_symbols_ignored',
  'closes_apart',
  'market_shut',
]);

export function severityOf(code: string): Severity {
  return CRITICAL.has(code) ? 'critical' : INFO.has(code) ? 'info' : 'warning';
}

type Grader = (value: unknown) => void;

/** Builds the function that adds a severity to each warning within a value of this schema; undefined if it has none. */
export function graderOf(schema: TSchema): Grader | undefined {
  const { items, properties = {} } = schema as { items?: TSchema; properties?: Record<string, TSchema> };
  const each = items && graderOf(items);
  if (each) return (list) => (list as unknown[] | null | undefined)?.forEach((item) => each(item));
  if ('severity' in properties && 'code' in properties)
    return (warning) => void ((warning as Warning).severity ??= severityOf((warning as Warning).code));
  const fields = Object.entries(properties).flatMap(([name, field]) => {
    const grade = graderOf(field);
    return grade ? [{ name, grade }] : [];
  });
  if (fields.length === 0) return undefined;
  return (value) => {
    if (value) for (const { name, grade } of fields) grade((value as Record<string, unknown>)[name]);
  };
}
