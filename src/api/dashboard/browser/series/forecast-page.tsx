import type { VNode } from 'preact';
import { seriesPath } from '../client/paths.js';
import type { Reply, Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { useResource } from '../client/use-resource.js';
import { day } from '../format.js';
import { adjust, link } from '../shell/location.js';
import { RemedyScope } from '../widgets/advice.js';
import { Loading } from '../widgets/loaded.js';
import { distinctWarnings, Failure, Notice, Warnings } from '../widgets/notice.js';
import { Acknowledge } from './acknowledge.js';
import { Controls } from './controls.js';
import { DensityCard } from './density-card.js';
import { FanCard } from './fan-card.js';
import { FitCard } from './fit-card.js';
import { Headline } from './headline.js';
import { HistoryCards } from './history-cards.js';
import { QualityCard } from './quality-card.js';
import { misreadings, readQuestion } from './question.js';
import { TermCard } from './term-card.js';
import { TrustCard } from './trust-card.js';

function StaleNotice({ series: { symbol, stale, span } }: { series: Series }): VNode | null {
  const mayWrite = useMayWrite();
  if (!stale || span.lastFinalDate === null) return null;
  return (
    <Notice level="caution" title="This forecast is stale">
      The last full day of prices is {day(span.lastFinalDate)}, and the market has closed again since.{' '}
      {mayWrite && <a href={link(['add'], { symbol })}>Add newer prices</a>}
    </Notice>
  );
}

export function ForecastPage({ series, query }: { series: Series; query: URLSearchParams }): VNode {
  const { symbol, dataVersion, span, days } = series;
  const question = readQuestion(query);
  const { model, horizon, confidence, position, drift } = question;
  const isMisread = misreadings(query).length > 0;
  const version = [dataVersion, span.lastFinalDate, days.final, series.stale].join();
  const view = { series, question, version };

  const catalogue = useResource<Reply<'listModels'>>('/v1/models');
  const forecast = useResource<Reply<'getForecast'>>(seriesPath(symbol, '/forecast', { model, horizon }), {
    version,
  });
  // The rest waits for that first reply, and so finds its fit made instead of making it again.
  // Once a new day is in, the last one's forecast is withdrawn. Other changes may leave it as it is, so it is only dimmed.
  const { outdated = false } = forecast;
  const fitted = outdated && forecast.data?.asOf !== span.lastFinalDate ? undefined : forecast.data;
  const risk = useResource<Reply<'getVar'>>(
    fitted && !isMisread
      ? seriesPath(symbol, '/var', { model, horizon, confidence, position, drift })
      : undefined,
    { version: fitted?.fitId },
  );
  const fit = useResource<Reply<'getFit'>>(fitted && seriesPath(symbol, `/fits/${fitted.fitId}`));
  const ofFit = { ...view, version: fitted?.fitId ?? '' };
  const currentRisk = risk.data?.fitId === fitted?.fitId ? risk.data : undefined;
  const warnings = distinctWarnings([...(fitted?.warnings ?? []), ...(currentRisk?.warnings ?? [])]);
  const description = catalogue.data?.models.find(({ id }) => id === fitted?.model);

  return (
    <RemedyScope options={['drift']} set={(option, value) => adjust({ [option]: value })}>
      <Controls question={question} query={query} catalogue={catalogue.data} />
      {!forecast.error && <StaleNotice series={series} />}
      <Warnings warnings={warnings} more={(warning) => <Acknowledge series={series} warning={warning} />} />
      {forecast.error && <Failure error={forecast.error} retry={forecast.retry} />}
      {risk.error && <Failure error={risk.error} retry={risk.retry} />}
      {!fitted && !forecast.error && (
        <Loading label={outdated ? 'Forecasting from the new prices' : 'Fitting the model'} height={540} />
      )}
      {fitted && (
        <div class="loaded" aria-busy={outdated}>
          <Headline
            question={question}
            openToClose={series.options.returns === 'open-to-close'}
            forecast={fitted}
            risk={currentRisk?.results[0]}
            failed={!!risk.error || isMisread}
          />
          <div class="columns wide-first">
            {!risk.error && <DensityCard {...ofFit} risk={currentRisk} />}
            <TrustCard {...view} forecast={fitted} fit={fit} warnings={warnings} outdated={outdated} />
          </div>
        </div>
      )}
      {days.final > 0 && <HistoryCards {...view} range={query.get('range') ?? '1'} />}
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
    </RemedyScope>
  );
}
