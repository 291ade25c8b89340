import type { Subject } from '../store/subject.js';

/** Says where a client finds what a job made. A transport turns it into a path. */
export interface ResultReference {
  /** Absent for a result that belongs to no one subject, such as the overview. */
  subject?: Subject;
  /** Such as `var`, `fits` or `backtests`. */
  resource: string;
  /** The id of a fit or a backtest. */
  id?: string;
  /** The options with which a forecast was asked for. */
  query?: Record<string, string>;
}

/** Writes a request's fields as a query, with a model's own options as `options.<name>`. */
export function queryOf({ options = {}, ...fields }: { options?: object }): Record<string, string> {
  const named = Object.entries(options).map(([name, value]): [string, unknown] => [`options.${name}`, value]);
  return Object.fromEntries(
    [...Object.entries(fields), ...named]
      .filter(([, value]) => value !== undefined)
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([name, value]) => [name, String(value)]),
  );
}
