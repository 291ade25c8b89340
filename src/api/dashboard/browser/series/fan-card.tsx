import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import { seriesPath } from '../client/paths.js';
import type { Reply } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { adjust } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Segments, type Choices } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { Warnings } from '../widgets/notice.js';
import { FAN_QUANTILES, fanPlot, isSinglePoint, type FanTarget } from './plots/fan.js';
import type { ForecastView } from './question.js';
import { daysBefore, useFinalDays } from './use-days.js';

const HORIZONS = Array.from({ length: 22 }, (_, index) => index + 1);
const PAST_CALENDAR_DAYS = 60;
const TARGETS: Choices = [
  ['variance', 'Volatility'],
  ['return', 'Return'],
];

export function FanCard({
  asOf,
  target,
  ...view
}: ForecastView & { asOf: string; target: FanTarget }): VNode {
  const { series, question, version } = view;
  const days = useFinalDays(view, { from: daysBefore(asOf, PAST_CALENDAR_DAYS), to: asOf });
  const density = useResource<Reply<'getDensity'>>(
    seriesPath(series.symbol, '/density', {
      model: question.model,
      drift: target === 'return' ? question.drift : undefined,
      asOf,
      target,
      horizon: HORIZONS,
      cumulative: target === 'return',
      quantiles: FAN_QUANTILES,
      points: 2,
    }),
    { version },
  );
  const plot = useMemo(
    () => days.data && density.data && fanPlot(target, days.data, density.data.results, series),
    [days.data, density.data],
  );
  return (
    <Card
      title="Forecast fan"
      about={`Where ${target === 'return' ? 'the price' : "each day's volatility"} may go in the next month.`}
      tools={<Segments label="Fan of" value={target} choices={TARGETS} onChange={(fan) => adjust({ fan })} />}
    >
      <Loaded resource={{ ...(days.error ? days : density), data: plot }} label="Simulating" height={286}>
        {(ready) => <Chart plot={ready} label="Forecast fan" />}
      </Loaded>
      {target === 'variance' && density.data && isSinglePoint(density.data.results[0]) && (
        <p class="footnote">
          {density.data.results.every(isSinglePoint)
            ? 'This model gives one figure for each day, and no range around it.'
            : 'This model knows only daily returns. The range is that of its own future forecasts, and so starts from a point. Realized volatility varies more.'}
        </p>
      )}
      <Warnings
        warnings={density.data?.warnings.filter(({ code }) => code === 'implausible_forecast') ?? []}
      />
    </Card>
  );
}
