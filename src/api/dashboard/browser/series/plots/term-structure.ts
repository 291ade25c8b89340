import type { Plot } from '../../charts/plot.js';
import type { Reply } from '../../client/replies.js';
import { count, day, percent } from '../../format.js';
import { VOLATILITY_AXIS } from './realized.js';

export function termPlot(results: Reply<'getForecast'>['results'], chosenHorizon: number): Plot {
  const values = results.map(({ annualizedVolatility }) => annualizedVolatility);
  const horizons = results.map(({ horizon }) => horizon);
  return {
    x: {
      title: 'Horizon, trading days',
      values: horizons,
      format: String,
      range: [0, Math.max(...horizons)],
    },
    y: VOLATILITY_AXIS,
    layers: [
      { kind: 'area', colour: 'blue', opacity: 0.08, values },
      { label: 'Forecast', kind: 'line', colour: 'blue', values },
      {
        label: 'Chosen horizon',
        kind: 'diamonds',
        colour: 'ink',
        values: values.map((value, index) => (horizons[index] === chosenHorizon ? value : null)),
      },
    ],
    readout: (index) => {
      const { horizon, endDate, volatility, annualizedVolatility } = results[index];
      return {
        title: `${count(horizon, 'day')}, to ${day(endDate)}`,
        rows: [
          { label: 'A year', colour: 'blue', value: percent(annualizedVolatility, 1) },
          { label: 'Over the period', value: percent(volatility) },
        ],
      };
    },
  };
}
