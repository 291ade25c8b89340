import type { Plot } from '../charts/plot.js';
import type { Subject } from '../client/subject.js';
import { count, exactPercent, fixed, percent, signedPercent, UNKNOWN } from '../format.js';
import { periodOf, type Outcome } from './exceptions.js';
import type { DensityScores } from './focus.js';

/** Each return stands at the day on which it ended, against the VaR that was forecast for it. */
export function exceptionsPlot(
  records: readonly Outcome[],
  side: 'long' | 'short',
  kind: Subject['kind'] = 'series',
): Plot {
  const sign = side === 'long' ? -1 : 1;
  const loss = (value: number | null): string => (value === null ? UNKNOWN : percent(value));
  return {
    x: { dates: records.map(({ endDate }) => endDate) },
    y: { title: kind === 'series' ? 'Log return, %' : 'Profit, % of gross exposure', format: exactPercent },
    layers: [
      { label: 'Return', kind: 'bars', colour: 'grey', values: records.map((each) => each.return) },
      {
        label: 'VaR',
        kind: 'line',
        colour: 'blue',
        values: records.map((each) => (each.var === null ? null : sign * each.var)),
      },
      {
        label: 'Exception',
        kind: 'diamonds',
        colour: 'loss',
        values: records.map((each) => (each.exception ? each.return : null)),
      },
    ],
    readout: (index) => {
      const record = records[index];
      const period = periodOf(record);
      return {
        title: record.exception ? `${period}: exception` : period,
        rows: [
          {
            label: 'Return',
            colour: record.exception ? 'loss' : 'grey',
            value: record.return === null ? UNKNOWN : signedPercent(record.return),
          },
          { label: 'VaR', colour: 'blue', value: loss(record.var) },
          { label: 'Expected shortfall', value: loss(record.es) },
        ],
      };
    },
  };
}

/** Under a right forecast a bin's count is binomial, so it stays within n·p ± 1.96·√(n·p·(1 − p)) 95% of the time. */
export function pitPlot(histogram: readonly number[], independent: boolean): Plot {
  const share = 1 / histogram.length;
  const expected = share * histogram.reduce((sum, each) => sum + each, 0);
  const margin = 1.96 * Math.sqrt(expected * (1 - share));
  const level = (value: number): number[] => histogram.map(() => value);
  const band = { values: level(expected + margin), base: level(Math.max(0, expected - margin)) };
  return {
    x: {
      title: 'Percentile of the forecast at which the return fell',
      values: histogram.map((_, bin) => (bin + 0.5) * share),
      format: exactPercent,
      range: [0, 1],
    },
    y: { title: 'Days', format: (value) => (Number.isInteger(value) ? fixed(value) : '') },
    layers: [
      // Overlapping outcomes are not independent, and the band would be too narrow for them.
      ...(independent
        ? [{ label: 'Range of chance', kind: 'area', colour: 'grey', opacity: 0.3, ...band } as const]
        : []),
      { label: 'Observed', kind: 'bars', colour: 'blue', opacity: 0.85, values: histogram },
      { label: 'Expected', kind: 'dashes', colour: 'ink', values: level(expected) },
    ],
    readout: (bin) => ({
      title: `${exactPercent(bin * share)} to ${exactPercent((bin + 1) * share)}`,
      rows: [
        { label: 'Observed', colour: 'blue', value: fixed(histogram[bin]) },
        { label: 'Expected', colour: 'ink', value: fixed(expected, 1) },
      ],
    }),
  };
}

/** Independent PITs have autocorrelations within ± `band` 95% of the time. */
export function autocorrelogramPlot(
  { levels, squares, band }: DensityScores['autocorrelogram'],
  independent: boolean,
): Plot {
  const range = { values: levels.map(() => band), base: levels.map(() => -band) };
  return {
    x: {
      title: 'Days apart',
      values: levels.map((_, lag) => lag + 1),
      format: (value) => (Number.isInteger(value) ? fixed(value) : ''),
      range: [0, levels.length + 1],
    },
    y: { title: 'Autocorrelation', format: (value) => fixed(value, 2) },
    layers: [
      ...(independent
        ? [{ label: 'Range of chance', kind: 'area', colour: 'grey', opacity: 0.3, ...range } as const]
        : []),
      { label: 'Percentiles', kind: 'bars', colour: 'blue', opacity: 0.85, values: levels },
      { label: 'Their squares', kind: 'diamonds', colour: 'orange', values: squares },
    ],
    readout: (lag) => ({
      title: `${count(lag + 1, 'day')} apart`,
      rows: [
        { label: 'Percentiles', colour: 'blue', value: fixed(levels[lag], 3) },
        { label: 'Their squares', colour: 'orange', value: fixed(squares[lag], 3) },
      ],
    }),
  };
}
