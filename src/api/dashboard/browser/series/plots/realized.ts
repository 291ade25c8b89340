import type { Colour, Layer, Plot } from '../../charts/plot.js';
import type { Day, Series } from '../../client/replies.js';
import { day, exactPercent, percent, share, UNKNOWN } from '../../format.js';

/** A day's realized variance in parts. Without a jump test, all of `rv` is in the first. */
export function varianceParts(each: Day, { options }: Series): [number, number, number] | undefined {
  if (each.rv === null) return undefined;
  const night = options.returns === 'open-to-close' ? 0 : (each.overnightReturn ?? 0);
  return [each.rv - (each.jump ?? 0), each.jump ?? 0, night ** 2];
}

/** √(variance a day · trading days a year). */
export const annualize = (variance: number, { daysPerYear }: Series): number =>
  Math.sqrt(variance * daysPerYear);

export function realizedVolatility(each: Day, series: Series): number | null {
  const parts = varianceParts(each, series);
  return parts ? annualize(parts[0] + parts[1] + parts[2], series) : null;
}

export const VOLATILITY_AXIS = { title: 'Volatility, % a year', format: exactPercent };

/** Variances add up and volatilities do not, so each layer's top is the volatility of the parts up to it. */
export function realizedPlot(days: readonly Day[], series: Series): Plot | undefined {
  const parts = days.map((each) => varianceParts(each, series));
  if (!parts.some(Boolean)) return undefined;
  const names: [string, Colour][] = [
    [days.some(({ jump }) => jump !== null) ? 'Continuous' : 'Trading hours', 'blue'],
    ['Jump', 'orange'],
    ['Overnight', 'green'],
  ];
  const present = [0, 1, 2].filter((part) => parts.some((each) => each && each[part] > 0));
  const upTo = (part: number): (number | null)[] =>
    parts.map((each) =>
      each
        ? annualize(
            each.slice(0, part + 1).reduce((sum, value) => sum + value),
            series,
          )
        : null,
    );
  const totals = upTo(2);
  const layers = present.map((part): Layer => {
    const [label, colour] = names[part];
    return { label, colour, kind: 'bars', values: upTo(part) };
  });
  return {
    x: { dates: days.map(({ date }) => date) },
    y: VOLATILITY_AXIS,
    layers: layers.reverse(),
    readout: (index) => {
      const [each, total] = [parts[index], totals[index]];
      const shares = each && total ? present : [];
      return {
        title: day(days[index].date),
        rows: [
          { label: 'Volatility', value: total === null ? UNKNOWN : `${percent(total, 1)} a year` },
          ...shares.map((part) => ({
            label: names[part][0],
            colour: names[part][1],
            value: `${share((annualize(each?.[part] ?? 0, series) / (total ?? 1)) ** 2)} of variance`,
          })),
        ],
      };
    },
  };
}
