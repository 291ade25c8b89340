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
import { FAN_QUANTILES, fanPlot, type FanTarget } from './plots/fan.js';
import type { Subject } from './question.js';
import { daysBefore, useFinalDays } from './use-days.js';

const HORIZONS = Array.from({ length: 22 }, (_, index) => index + 1);
const PAST_CALENDAR_DAYS = 60;
const TARGETS: Choices = [
  ['variance', 'Volatility'],
  ['return', 'Return'],
];

export function FanCard({ asOf, target, ...subject }: Subject & { asOf: string; target: FanTarget }): VNode {
  const { series, question, version } = subject;
  const days = useFinalDays(subject, { from: daysBefore(asOf, PAST_CALENDAR_DAYS), to: asOf });
  const density = useResource<Reply<'getDensity'>>(
    seriesPath(series.symbol, '/density', {
      model: question.model,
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
      <Warnings
        warnings={density.data?.warnings.filter(({ code }) => code === 'implausible_forecast') ?? []}
      />
    </Card>
  );
}
