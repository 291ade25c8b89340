import type { Layer, Mark, Plot } from '../../charts/plot.js';
import type { Reply, RiskResult } from '../../client/replies.js';
import { exactPercent, percent, plain, signedPercent, significant } from '../../format.js';

type Grid = NonNullable<Reply<'getDensity'>['results'][number]['grid']>;

/** The API's density is per unit of log return. */
const PER_POINT = 0.01;

export function densityPlot(
  { x, pdf, cdf }: Grid,
  risk: RiskResult | undefined,
  side: 'long' | 'short',
): Plot {
  const heights = pdf.map((value) => PER_POINT * value);
  const layers: Layer[] = [{ kind: 'area', colour: 'blue', opacity: 0.16, values: heights }];
  const marks: Mark[] = [];
  if (risk) {
    // A long position loses in the lower tail, and a short one in the upper.
    const sign = side === 'long' ? -1 : 1;
    const [inward, outward] = side === 'long' ? (['right', 'left'] as const) : (['left', 'right'] as const);
    layers.push({
      label: `The worst ${exactPercent(1 - risk.confidence)} of outcomes`,
      kind: 'area',
      colour: 'loss',
      opacity: 0.8,
      values: heights.map((height, index) => (sign * x[index] >= risk.var ? height : null)),
    });
    marks.push(
      { x: sign * risk.es, label: `ES ${percent(risk.es)}`, colour: 'ink', side: outward },
      { x: sign * risk.var, label: `VaR ${percent(risk.var)}`, colour: 'loss', side: inward, tint: outward },
    );
  }
  layers.push({ kind: 'line', colour: 'blue', values: heights });
  const ends = [x[0], x[x.length - 1], ...marks.map((mark) => 1.08 * mark.x)];
  return {
    x: {
      title: 'Log return',
      values: x,
      format: exactPercent,
      range: [Math.min(...ends), Math.max(...ends)],
    },
    y: { title: 'Density, per percentage point', format: plain },
    layers,
    marks,
    readout: (index) => ({
      title: `A return of ${signedPercent(x[index])}`,
      rows: [
        { label: 'Chance of less', value: `${significant(100 * cdf[index], 3)}%` },
        { label: 'Chance of more', value: `${significant(100 * (1 - cdf[index]), 3)}%` },
      ],
    }),
  };
}
