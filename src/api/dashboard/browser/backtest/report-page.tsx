import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import { seriesPath } from '../client/paths.js';
import type { Backtest, Reply } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { count, day, exactPercent } from '../format.js';
import { adjust } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Select } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { Warnings } from '../widgets/notice.js';
import { readFocus, type DensityScores, type Focus } from './focus.js';
import { autocorrelogramPlot, exceptionsPlot, pitPlot } from './plots.js';
import { RankingCard } from './ranking-card.js';
import { Summary } from './summary.js';
import { TrafficLightCard } from './traffic-light.js';
import { VerdictsCard } from './verdicts-card.js';

function describe({ settings, origins }: Backtest): string {
  const { from, to, scheme, window, refitEvery, side, cumulative } = settings;
  const again = `again every ${refitEvery === 1 ? 'day' : count(refitEvery, 'day')}`;
  const fitting = {
    rolling: `Fitted on the last ${count(window, 'day')} at most, ${again}.`,
    expanding: `Fitted on all days so far, ${again}.`,
    fixed: 'Fitted once, before the first day.',
    'in-sample': 'Fitted on the very days tested, which flatters every model.',
  };
  const alone = cumulative ? '' : ' Each is of the last day of its horizon alone.';
  return `${count(origins, 'forecast')} for a ${side} position, made from ${day(from)} to ${day(to)}. ${fitting[scheme]}${alone}`;
}

function ExceptionsCard({ report, focus }: { report: Backtest; focus: Focus }): VNode {
  const { model, horizon, confidence } = focus;
  const records = useResource<Reply<'listBacktestRecords'>>(
    seriesPath(report.symbol, `/backtests/${report.id}/records`, { model, horizon, confidence }),
    { list: 'records' },
  );
  const plot = useMemo(
    () => records.data && exceptionsPlot(records.data.records, report.settings.side),
    [records.data],
  );
  return (
    <Card
      title="Returns against VaR"
      about="An exception is a loss beyond the VaR that was forecast for it. Drag across the chart to zoom."
    >
      <Loaded resource={{ ...records, data: plot }} height={326}>
        {(ready) => (
          <Chart plot={ready} label="Returns against VaR, with the exceptions marked" height={300} />
        )}
      </Loaded>
    </Card>
  );
}

function PitCard({ density, horizon }: { density: DensityScores; horizon: number }): VNode {
  const plot = useMemo(() => pitPlot(density.histogram, horizon === 1), [density]);
  return (
    <Card
      title="PIT histogram"
      about="Right forecasts make it flat. High ends mean that risk was understated, and a hump that it was overstated."
    >
      <Chart plot={plot} label="Histogram of probability integral transforms" height={230} />
    </Card>
  );
}

function AutocorrelogramCard({ density, horizon }: { density: DensityScores; horizon: number }): VNode {
  const plot = useMemo(() => autocorrelogramPlot(density.autocorrelogram, horizon === 1), [density]);
  const about =
    horizon === 1
      ? 'Right forecasts leave none. Correlated squares mean that the forecast lagged behind changes in volatility.'
      : `Periods overlap, so even right forecasts are correlated when under ${count(horizon, 'day')} apart.`;
  return (
    <Card title="PIT autocorrelogram" about={about}>
      <Chart plot={plot} label="Autocorrelations of probability integral transforms" height={200} />
    </Card>
  );
}

function Report({ report, query }: { report: Backtest; query: URLSearchParams }): VNode {
  const { models, horizons, confidences } = report.settings;
  const focus = readFocus(report, query);
  const { risk, density, horizon } = focus;
  return (
    <>
      <div class="controls">
        <Select
          label="Model"
          value={focus.model}
          choices={models.map(({ name }) => [name, name])}
          onChange={(tested) => adjust({ tested })}
        />
        <Select
          label="Horizon"
          value={String(horizon)}
          choices={horizons.map((days) => [String(days), count(days, 'day')])}
          onChange={(days) => adjust({ horizon: days })}
        />
        <Select
          label="Confidence"
          value={String(focus.confidence)}
          choices={confidences.map((level) => [String(level), exactPercent(level)])}
          onChange={(confidence) => adjust({ confidence })}
        />
        <p class="muted">{describe(report)}</p>
      </div>
      <Warnings warnings={report.warnings} />
      {risk && <Summary report={report} focus={focus} risk={risk} />}
      <VerdictsCard verdicts={report.verdicts} focus={focus} />
      {risk && <ExceptionsCard report={report} focus={focus} />}
      {(risk ?? density) && (
        <div class="columns">
          {risk && <TrafficLightCard risk={risk} horizon={horizon} />}
          {density && <PitCard density={density} horizon={horizon} />}
        </div>
      )}
      <RankingCard report={report} focus={focus} loss={query.get('loss')} />
      {density && <AutocorrelogramCard density={density} horizon={horizon} />}
    </>
  );
}

export function ReportPage({
  symbol,
  id,
  query,
}: {
  symbol: string;
  id: string;
  query: URLSearchParams;
}): VNode {
  const report = useResource<Backtest>(seriesPath(symbol, `/backtests/${encodeURIComponent(id)}`));
  return (
    <Loaded resource={report} height={320}>
      {(data) => <Report report={data} query={query} />}
    </Loaded>
  );
}
