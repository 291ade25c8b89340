import type { VNode } from 'preact';
import { seriesPath } from '../client/paths.js';
import type { Backtest, Reply, Warning } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { seriesSubject } from '../client/subject.js';
import { useResource, type Resource } from '../client/use-resource.js';
import { count, day, utcTime } from '../format.js';
import { subjectLink } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Check } from '../widgets/notice.js';
import { inPageTerms } from '../wording.js';
import { daysUsed } from './fit-terms.js';
import { citedBacktest } from './cited-backtest.js';
import type { ForecastView } from './question.js';

interface Props extends ForecastView {
  forecast: Reply<'getForecast'>;
  fit: Resource<Reply<'getFit'>>;
  warnings: Warning[];
  /** The series has changed since the forecast came. */
  outdated: boolean;
}

function TrackRecord({ series: { symbol }, question, version, fit }: Props): VNode {
  const { horizon, confidence } = question;
  const [subject, mayWrite] = [seriesSubject(symbol), useMayWrite()];
  const list = useResource<Reply<'listBacktests'>>(seriesPath(symbol, '/backtests'), {
    version,
    list: 'backtests',
  });
  const { backtest: match, contestant: model } =
    (list.data && fit.data && citedBacktest(list.data.backtests, question, fit.data)) ?? {};
  const report = useResource<Backtest>(match && seriesPath(symbol, `/backtests/${match.id}`));
  const error = list.error ?? fit.error ?? report.error;
  if (error) return <Check level="caution">Its backtests could not be read. {inPageTerms(error)}</Check>;
  if (!list.data || !fit.data || (match && !report.data))
    return <Check level="note">Looking for a backtest…</Check>;

  const [coverage, ...others] = (report.data?.verdicts ?? []).filter(
    (verdict) =>
      verdict.model === model &&
      verdict.topic !== 'ranking' &&
      (verdict.horizon ?? horizon) === horizon &&
      (verdict.confidence ?? confidence) === confidence,
  );
  if (!match || coverage?.topic !== 'coverage') {
    return (
      <Check level="note">
        <strong>Not backtested yet.</strong> A backtest shows how often past losses broke this VaR.{' '}
        {mayWrite && <a href={subjectLink(subject, ['backtests'])}>Backtest it</a>}
      </Check>
    );
  }
  const seeReport = (
    <a href={subjectLink(subject, ['backtests', match.id], { tested: model })}>See the report</a>
  );
  if (match.dataChanged) {
    return (
      <Check level="caution">
        <strong>Its backtest is out of date.</strong> The days that it tested have been corrected since it
        ran. {seeReport}
      </Check>
    );
  }
  const level = others.some((each) => each.level === 'fail') ? 'fail' : coverage.level;
  return (
    <Check level={level === 'pass' && others.length > 0 ? 'caution' : level}>
      <strong>Backtested to {day(match.settings.to)}.</strong> {coverage.text}{' '}
      {others.length > 0 && `${count(others.length, 'other test')} found a weakness. `}
      It ran on {utcTime(match.createdAt)}. {seeReport}
    </Check>
  );
}

export function TrustCard(props: Props): VNode {
  const { series, forecast, warnings, outdated } = props;
  const [fit, doubts] = [props.fit.data, warnings.length];
  const stale = series.stale || forecast.stale;
  return (
    <Card title="Can you trust it?">
      <ul class="checks">
        <TrackRecord {...props} />
        {outdated ? (
          <Check level="caution">
            <strong>The data has changed.</strong> These figures are from before, and new ones are on the way.
          </Check>
        ) : (
          <Check level={stale ? 'caution' : 'pass'}>
            <strong>{stale ? 'The prices are out of date.' : 'The prices are current.'}</strong> The forecast
            knows everything up to the close of {day(forecast.asOf)}, and nothing after.
          </Check>
        )}
        {fit && (
          <Check level={fit.converged ? 'pass' : 'fail'}>
            <strong>The fit {fit.converged ? 'converged' : 'did not converge'}.</strong> It rests on the last{' '}
            {count(daysUsed(fit), 'day')}.
          </Check>
        )}
        {doubts > 0 ? (
          <Check level="caution">
            <strong>{count(doubts, 'warning')}.</strong> Read {doubts === 1 ? 'it' : 'them'} above before you
            use these numbers.
          </Check>
        ) : (
          <Check level="pass">
            <strong>No warnings on this forecast.</strong>{' '}
            {series.quality.length > 0
              ? 'Lesser or older findings are under Data quality.'
              : 'The checks for splits, bad prices and gaps found nothing.'}
          </Check>
        )}
      </ul>
    </Card>
  );
}
