import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import { seriesPath } from '../client/paths.js';
import type { Reply } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { Warnings } from '../widgets/notice.js';
import { termPlot } from './plots/term-structure.js';
import type { ForecastView } from './question.js';

const HORIZONS = [1, 2, 3, 5, 7, 10, 15, 22, 30, 44, 55, 66, 85, 105, 125];

export function TermCard({ series, question: { model, horizon }, version }: ForecastView): VNode {
  const horizons = [...new Set([...HORIZONS, horizon])].sort((a, b) => a - b);
  const term = useResource<Reply<'getForecast'>>(
    seriesPath(series.symbol, '/forecast', { model, horizon: horizons }),
    { version },
  );
  const plot = useMemo(() => term.data && termPlot(term.data.results, horizon), [term.data, horizon]);
  return (
    <Card title="Term structure" about="The volatility expected on average from now to each horizon.">
      <Loaded resource={{ ...term, data: plot }} label="Simulating" height={286}>
        {(ready) => <Chart plot={ready} label="Term structure of volatility" />}
      </Loaded>
      <Warnings warnings={term.data?.warnings.filter(({ code }) => code === 'implausible_forecast') ?? []} />
    </Card>
  );
}
