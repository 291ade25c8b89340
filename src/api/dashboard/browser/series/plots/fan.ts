import type { Layer, Plot, Readout } from '../../charts/plot.js';
import type { Day, Reply, Series } from '../../client/replies.js';
import { count, day, exactPercent, percent, plain, signedPercent, UNKNOWN } from '../../format.js';
import { annualize, realizedVolatility, VOLATILITY_AXIS } from './realized.js';

export type FanTarget = 'variance' | 'return';
export const FAN_QUANTILES = [0.05, 0.25, 0.5, 0.75, 0.95];

type DayAhead = Reply<'getDensity'>['results'][number];

/** So it is for a variance that the model takes as known, as GARCH does tomorrow's. */
export function isSinglePoint({ quantiles }: DayAhead): boolean {
  const [lowest, highest] = [quantiles[0].value, quantiles[quantiles.length - 1].value];
  return highest - lowest <= 1e-9 * Math.abs(highest);
}

/** Each day's log price less the last one's, from the returns in between. */
function pathToLast(days: readonly Day[]): (number | null)[] {
  const path = new Array<number | null>(days.length).fill(null);
  let level = 0;
  for (let index = days.length - 1; index >= 0; index--) {
    path[index] = level;
    const change = days[index].return;
    if (change === null) break;
    level -= change;
  }
  return path;
}

/**
 * The latest days, and then the quantiles of the days ahead: of each day's own variance, or of the return up to it.
 * A square root keeps order, so the variance's quantiles give the volatility's.
 */
export function fanPlot(
  target: FanTarget,
  days: readonly Day[],
  ahead: Reply<'getDensity'>['results'],
  series: Series,
): Plot {
  const ofReturn = target === 'return';
  const past = ofReturn ? pathToLast(days) : days.map((each) => realizedVolatility(each, series));
  const origin = days.length - 1;
  const lead = days.map((_, index) => (ofReturn && index === origin ? 0 : null));
  const [lowest, low, median, high, highest] = FAN_QUANTILES.map((_, at) => [
    ...lead,
    ...ahead.map(({ quantiles }) =>
      ofReturn ? quantiles[at].value : annualize(quantiles[at].value, series),
    ),
  ]);
  const show = (value: number | null): string =>
    value === null ? UNKNOWN : ofReturn ? signedPercent(value) : percent(value, 1);
  const hasRange = !ahead.every(isSinglePoint);
  const ranges: Layer[] = [
    { label: '90% range', kind: 'area', colour: 'blue', opacity: 0.16, values: highest, base: lowest },
    { label: '50%', kind: 'area', colour: 'blue', opacity: 0.3, values: high, base: low },
  ];
  const layers: Layer[] = [
    ...(hasRange ? ranges : []),
    { label: hasRange ? 'Median' : 'Forecast', kind: 'line', colour: 'blue', values: median },
    { label: 'Realized', kind: 'line', colour: 'ink', values: [...past, ...ahead.map(() => null)] },
  ];
  const readout = (index: number): Readout =>
    index <= origin
      ? {
          title: day(days[index].date),
          rows: [{ label: 'Realized', colour: 'ink', value: show(past[index]) }],
        }
      : {
          title: `${count(ahead[index - days.length].horizon, 'day')} ahead`,
          rows: isSinglePoint(ahead[index - days.length])
            ? [{ label: 'Forecast', colour: 'blue', value: show(median[index]) }]
            : [
                { label: 'Median', colour: 'blue', value: show(median[index]) },
                { label: '50% range', value: `${show(low[index])} to ${show(high[index])}` },
                { label: '90% range', value: `${show(lowest[index])} to ${show(highest[index])}` },
              ],
        };
  return {
    x: {
      title: origin < 0 ? 'Trading days ahead' : `Trading days from ${day(days[origin].date)}`,
      values: [...days.map((_, index) => index - origin), ...ahead.map(({ horizon }) => horizon)],
      format: (value) => (value > 0 ? `+${value}` : plain(value)),
    },
    y: ofReturn ? { title: 'Log return from the last close, %', format: exactPercent } : VOLATILITY_AXIS,
    layers,
    readout,
  };
}
