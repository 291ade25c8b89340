import type { VNode } from 'preact';
import { seriesPath } from '../client/paths.js';
import type { Reply, Series } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { day, titleOf } from '../format.js';
import { link } from '../shell/location.js';
import { Loading } from '../widgets/loaded.js';
import { distinctWarnings, Failure, Notice } from '../widgets/notice.js';
import { WarningWithRemedy } from './adjustments.js';
import { Controls } from './controls.js';
import { DensityCard } from './density-card.js';
import { FanCard } from './fan-card.js';
import { FitCard } from './fit-card.js';
import { Headline } from './headline.js';
import { HistoryCards } from './history-cards.js';
import { QualityCard } from './quality-card.js';
import { readQuestion } from './question.js';
import { TermCard } from './term-card.js';
import { TrustCard } from './trust-card.js';

function StaleNotice({ series: { symbol, stale, span } }: { series: Series }): VNode | null {
  if (!stale || span.lastFinalDate === null) return null;
  return (
    <Notice level="caution" title="This forecast is stale">
      The last full day of prices is {day(span.lastFinalDate)}, and the market has closed again since.{' '}
      <a href={link(['add'], { symbol })}>Add newer prices</a>
    </Notice>
  );
}

export function ForecastPage({ series, query }: { series: Series; query: URLSearchParams }): VNode {
  const { symbol, dataVersion, span, days } = series;
  const question = readQuestion(query);
  const { model, horizon, confidence, position } = question;
  const version = [dataVersion, span.lastFinalDate, days.final].join();
  const subject = { series, question, version };

  const catalogue = useResource<Reply<'listModels'>>('/v1/models');
  const forecast = useResource<Reply<'getForecast'>>(seriesPath(symbol, '/forecast', { model, horizon }), {
    version,
  });
  // The rest waits for that first reply, and so finds its fit made instead of making it again.
  const fitted = forecast.data;
  const risk = useResource<Reply<'getVar'>>(
    fitted && seriesPath(symbol, '/var', { model, horizon, confidence, position }),
    { version: fitted?.fitId },
  );
  const fit = useResource<Reply<'getFit'>>(fitted && seriesPath(symbol, `/fits/${fitted.fitId}`));
  const ofFit = { ...subject, version: fitted?.fitId ?? '' };
  const currentRisk = risk.data?.fitId === fitted?.fitId ? risk.data : undefined;
  const warnings = distinctWarnings([...(fitted?.warnings ?? []), ...(currentRisk?.warnings ?? [])]);
  const description = catalogue.data?.models.find(({ id }) => id === fitted?.model);

  return (
    <>
      <Controls question={question} position={query.get('position') ?? ''} catalogue={catalogue.data} />
      {!forecast.error && <StaleNotice series={series} />}
      {warnings.map((warning) => (
        <Notice key={warning.detail} level="caution" title={titleOf(warning.code)}>
          <WarningWithRemedy series={series} warning={warning} />
        </Notice>
      ))}
      {forecast.error && <Failure error={forecast.error} retry={forecast.retry} />}
      {risk.error && <Failure error={risk.error} retry={risk.retry} />}
      {!fitted && !forecast.error && <Loading label="Fitting the model" height={540} />}
      {fitted && (
        <>
          <Headline
            question={question}
            openToClose={series.options.returns === 'open-to-close'}
            forecast={fitted}
            risk={currentRisk?.results[0]}
            failed={!!risk.error}
          />
          <div class="columns wide-first">
            {!risk.error && <DensityCard {...ofFit} risk={currentRisk} />}
            <TrustCard {...subject} forecast={fitted} fit={fit} warnings={warnings} />
          </div>
        </>
      )}
      {days.final > 0 && <HistoryCards {...subject} range={query.get('range') ?? '1'} />}
      {fitted && (
        <div class="columns">
          <FanCard
            {...ofFit}
            asOf={fitted.asOf}
            target={query.get('fan') === 'return' ? 'return' : 'variance'}
          />
          <TermCard {...ofFit} />
        </div>
      )}
      <div class="columns uneven">
        {fitted && <FitCard fit={fit} description={description} />}
        <QualityCard series={series} />
      </div>
    </>
  );
}
