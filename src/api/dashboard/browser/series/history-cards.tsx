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
import { Failure } from '../widgets/notice.js';
import { realizedPlot } from './plots/realized.js';
import { returnsPlot } from './plots/returns.js';
import type { ForecastView } from './question.js';
import { daysBefore, useFinalDays } from './use-days.js';

/** In years. */
const RANGES: Choices = [
  ['0.25', '3M'],
  ['1', '1Y'],
  ['5', '5Y'],
  ['all', 'All'],
];

export function HistoryCards({ range, ...view }: ForecastView & { range: string }): VNode {
  const { series, version } = view;
  const [to, years] = [series.span.lastFinalDate ?? undefined, Number(range)];
  const dates = { from: to && years > 0 && years < 100 ? daysBefore(to, 365 * years) : undefined, to };
  const days = useFinalDays(view, dates);
  const hasPrices = series.span.latestTime !== null;
  const jumps = useResource<Reply<'listJumps'>>(
    hasPrices ? seriesPath(series.symbol, '/jumps', dates) : undefined,
    {
      version,
      list: 'jumps',
    },
  );
  const realized = useMemo(
    () => days.data && realizedPlot(days.data, series),
    [days.data, series.options.returns],
  );
  const returns = useMemo(
    () => days.data && returnsPlot(days.data, jumps.data?.jumps ?? []),
    [days.data, jumps.data],
  );
  const picker = (
    <Segments label="Range" value={range} choices={RANGES} onChange={(next) => adjust({ range: next })} />
  );
  return (
    <>
      <Card
        title="Realized volatility"
        about="How much the price moved each day, and what each source added. Drag across a chart to zoom."
        tools={picker}
      >
        <Loaded resource={days} height={286}>
          {() =>
            realized ? (
              <Chart plot={realized} label="Realized volatility by day" />
            ) : (
              <p class="nothing">
                These days have no realized variance, which takes intraday prices or an rv column.
              </p>
            )
          }
        </Loaded>
      </Card>
      <Card
        title="Returns and jumps"
        about={
          hasPrices
            ? 'A jump is a move within minutes that is too large for the volatility of its time of day.'
            : 'Finding the jumps within a day takes intraday prices, and this series has daily rows.'
        }
      >
        {jumps.error && <Failure error={jumps.error} retry={jumps.retry} />}
        <Loaded resource={days} height={246}>
          {() =>
            returns ? (
              <Chart plot={returns} label="Daily returns with their jumps" height={220} />
            ) : (
              <p class="nothing">These days have no returns.</p>
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
