import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import { seriesPath } from '../client/paths.js';
import type { Reply } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { count, day } from '../format.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { densityPlot } from './plots/density.js';
import { sideOf, type ForecastView } from './question.js';

const HEIGHT = 250;

export function DensityCard({
  series,
  question,
  version,
  risk,
}: ForecastView & { risk?: Reply<'getVar'> }): VNode {
  const { model, horizon, drift } = question;
  const density = useResource<Reply<'getDensity'>>(
    seriesPath(series.symbol, '/density', { model, horizon, drift, points: 401 }),
    { version },
  );
  const { data } = density;
  const plot = useMemo(() => {
    const grid = data?.results[0].grid;
    const marked = risk?.fitId === data?.fitId ? risk?.results[0] : undefined;
    return grid && densityPlot(grid, marked, sideOf(question));
  }, [data, risk]);
  const period = horizon === 1 && data ? `on ${day(data.forDate)}` : `over the next ${count(horizon, 'day')}`;
  return (
    <Card title="Distribution of the return" about={`How likely each return is ${period}.`}>
      <Loaded resource={density} label="Computing" height={HEIGHT + 26}>
        {() =>
          plot ? (
            <Chart
              plot={plot}
              label="Density of the return, with VaR and expected shortfall"
              height={HEIGHT}
            />
          ) : (
            <p class="nothing">The model gives a single value, with no spread around it.</p>
          )
        }
      </Loaded>
    </Card>
  );
}
