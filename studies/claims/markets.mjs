import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pickHistory } from '../../dist/engine/forecast/usable-days.js';
import { Problem } from '../../dist/engine/problem.js';
import { isThin } from '../../dist/engine/realized/day.js';
import { measureHistory } from '../../dist/engine/realized/measure-history.js';
import { readPrices, seriesOf } from '../instruments.mjs';

/**
 * Gives `market(symbol, options, keep)`: the full days of an instrument from the first folder whose manifest lists it.
 * `options` replace the manifest's, and its calendar too if they have sessions. `keep` chooses among the dates.
 */
export function marketsIn(folders) {
  const entries = folders.flatMap((folder) => {
    const manifest = join(folder, 'manifest.json');
    if (existsSync(manifest))
      return JSON.parse(readFileSync(manifest, 'utf8')).map((entry) => ({ ...entry, folder }));
    throw new Problem(
      'invalid',
      'no_data',
      `${folder} has no manifest.json. Name the folders of real prices with --data and --panel.`,
    );
  });
  return (symbol, options = {}, keep = () => true) => {
    const entry = entries.find((each) => each.symbol === symbol);
    if (!entry)
      throw new Problem('invalid', 'no_data', `No manifest in ${folders.join(' or ')} lists ${symbol}.`);
    const { samplingMinutes, adjustments } = entry.series;
    const series = seriesOf({
      ...(options.sessions ? { samplingMinutes, adjustments } : entry.series),
      ...options,
    });
    const history = measureHistory((entry.prices ??= readPrices(join(entry.folder, entry.file))), series);
    const { date, coverage } = history.days;
    const rows = [...date.keys()].filter((row) => !isThin(coverage[row]) && keep(date[row]));
    return { ...pickHistory(history, rows), whole: undefined };
  };
}

/** Each of the last three fifths of the rows is a test period, as `[first, end)`, with all earlier days to fit on. */
export function lastThreeFifths(length) {
  return [2, 3, 4].map((fifth) => [fifth, fifth + 1].map((edge) => Math.round((edge * length) / 5)));
}
