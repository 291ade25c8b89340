import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import type { Backtest } from '../client/replies.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { count, day, exactPercent } from '../format.js';
import { adjust } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { DownloadButton } from '../widgets/download-button.js';
import { Select } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { Warnings } from '../widgets/notice.js';
import { fittingOf, particularsOf } from './describe.js';
import { ExceptionsCard } from './exceptions-card.js';
import { readFocus, type DensityScores, type Focus } from './focus.js';
import { autocorrelogramPlot, pitPlot } from './plots.js';
import { RankingCard } from './ranking-card.js';
import { Summary } from './summary.js';
import { TrafficLightCard } from './traffic-light.js';
import { VerdictsCard } from './verdicts-card.js';

function describe({ settings, origins }: Backtest, { kind }: Subject): string {
  const holding = kind === 'series' ? `a ${settings.side} position` : 'the positions held when it ran';
  const span = `from ${day(settings.from)} to ${day(settings.to)}`;
  return `${count(origins, 'forecast')} for ${holding}, made ${span}. ${fittingOf(settings)} ${particularsOf(settings)}`;
}

function Downloads({ subject, report, focus }: { subject: Subject; report: Backtest; focus: Focus }): VNode {
  const path = subjectPath(subject, `/backtests/${report.id}`);
  const stem = `${subject.name}-backtest-${report.settings.to}`;
  const shown = new URLSearchParams({
    model: focus.model,
    horizon: String(focus.horizon),
    confidence: String(focus.confidence),
  });
  return (
    <div class="actions" role="group" aria-label="Download">
      <span class="muted">Download</span>
      <DownloadButton path={`${path}/report?${shown.toString()}`} fileName={`${stem}-report.html`}>
        Validation report (HTML)
      </DownloadButton>
      <DownloadButton path={`${path}/records?format=csv`} fileName={`${stem}-records.csv`}>
        Every forecast (CSV)
      </DownloadButton>
      <DownloadButton path={`${path}?format=csv`} fileName={`${stem}-scores.csv`}>
        Scores (CSV)
      </DownloadButton>
      <DownloadButton path={path} fileName={`${stem}.json`}>
        All results (JSON)
      </DownloadButton>
    </div>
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

function Report({
  subject,
  report,
  query,
}: {
  subject: Subject;
  report: Backtest;
  query: URLSearchParams;
}): VNode {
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
        <p class="muted">{describe(report, subject)}</p>
      </div>
      <Downloads subject={subject} report={report} focus={focus} />
      <Warnings warnings={report.warnings} />
      {risk && <Summary report={report} focus={focus} risk={risk} />}
      <VerdictsCard verdicts={report.verdicts} focus={focus} />
      {risk && <ExceptionsCard subject={subject} report={report} focus={focus} />}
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

interface Props {
  subject: Subject;
  id: string;
  version?: string;
  query: URLSearchParams;
}

export function ReportPage({ subject, id, version, query }: Props): VNode {
  const { data, error, retry } = useResource<Backtest>(
    subjectPath(subject, `/backtests/${encodeURIComponent(id)}`),
    { version },
  );
  return (
    <Loaded resource={{ data, error, retry }} height={320}>
      {(report) => <Report subject={subject} report={report} query={query} />}
    </Loaded>
  );
}
