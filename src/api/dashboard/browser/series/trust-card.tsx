import type { VNode } from 'preact';
import { seriesPath } from '../client/paths.js';
import type { Backtest, Reply, Warning } from '../client/replies.js';
import { useResource, type Resource } from '../client/use-resource.js';
import { count, day, utcTime } from '../format.js';
import { link } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Check } from '../widgets/notice.js';
import { citedBacktest } from './cited-backtest.js';
import { sideOf, type Subject } from './question.js';

interface Props extends Subject {
  forecast: Reply<'getForecast'>;
  fit: Resource<Reply<'getFit'>>;
  warnings: Warning[];
}

function TrackRecord({ series: { symbol }, question, version, forecast, fit }: Props): VNode {
  const { horizon, confidence } = question;
  const side = sideOf(question);
  const list = useResource<Reply<'listBacktests'>>(seriesPath(symbol, '/backtests'), {
    version,
    list: 'backtests',
  });
  const { backtest: match, contestant: model } =
    (list.data && fit.data && citedBacktest(list.data.backtests, question, fit.data)) ?? {};
  const report = useResource<Backtest>(match && seriesPath(symbol, `/backtests/${match.id}`));
  const error = list.error ?? fit.error ?? report.error;
  if (error) return <Check level="caution">Its backtests could not be read. {error.detail}</Check>;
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
        <strong>Not backtested yet.</strong> See how often past losses broke this VaR.{' '}
        <a href={link(['series', symbol, 'backtests'], { model: forecast.model, horizon, confidence, side })}>
          Backtest it
        </a>
      </Check>
    );
  }
  const level = others.some((each) => each.level === 'fail') ? 'fail' : coverage.level;
  return (
    <Check level={level === 'pass' && others.length > 0 ? 'caution' : level}>
      <strong>Backtested to {day(match.settings.to)}.</strong> {coverage.text}{' '}
      {others.length > 0 && `${count(others.length, 'other test')} found a weakness. `}
      It used the prices held on {utcTime(match.createdAt)}.{' '}
      <a href={link(['series', symbol, 'backtests', match.id], { model, horizon, confidence })}>
        See the report
      </a>
    </Check>
  );
}

export function TrustCard(props: Props): VNode {
  const { series, forecast, warnings } = props;
  const [fit, doubts] = [props.fit.data, warnings.length];
  return (
    <Card title="Can you trust it?">
      <ul class="checks">
        <TrackRecord {...props} />
        <Check level={series.stale ? 'caution' : 'pass'}>
          <strong>{series.stale ? 'The prices are out of date.' : 'The prices are current.'}</strong> The
          forecast knows everything up to the close of {day(forecast.asOf)}, and nothing after.
        </Check>
        {fit && (
          <Check level={fit.converged ? 'pass' : 'fail'}>
            <strong>The fit {fit.converged ? 'converged' : 'did not converge'}.</strong> It rests on{' '}
            {count(fit.days, 'day')} since {day(fit.from)}.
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
