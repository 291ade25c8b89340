import type { VNode } from 'preact';
import { seriesPath } from '../client/paths.js';
import { send } from '../client/http.js';
import type { Series } from '../client/replies.js';
import { access } from '../client/session.js';
import { useAction } from '../client/use-action.js';
import { count, day, fixed, titleOf, utcTime } from '../format.js';
import { useObservable } from '../observable.js';
import { go, link } from '../shell/location.js';
import { Card, Facts } from '../widgets/card.js';
import { Check, Failure } from '../widgets/notice.js';
import { inPageTerms } from '../wording.js';
import { DeclaredAdjustments, WarningWithRemedy } from './adjustments.js';

/** So that a file read with the wrong calendar or zone can be read again. */
function Removal({ symbol }: { symbol: string }): VNode {
  const removal = useAction();
  const remove = async (): Promise<void> => {
    if (!confirm(`Delete ${symbol} with all its prices, fits and backtests? This cannot be undone.`)) return;
    await send('DELETE', seriesPath(symbol));
    go(link([]));
  };
  return (
    <>
      {removal.error && <Failure error={removal.error} />}
      <div class="actions">
        <a class="button" href={link(['add'], { symbol })}>
          Add prices to this series
        </a>
        <button class="quiet danger" disabled={removal.busy} onClick={() => removal.run(remove)}>
          Delete the series
        </button>
      </div>
    </>
  );
}

export function QualityCard({ series }: { series: Series }): VNode {
  const { days, span, quality, warnings } = series;
  const mayWrite = useObservable(access) === 'write';
  return (
    <Card
      title="Data quality"
      about="Doubtful prices are reported, never repaired. Thin days are left out of models."
    >
      <Facts
        facts={{
          'Full days': fixed(days.final),
          'Thin days': fixed(days.thin),
          'Last price': span.latestTime ? utcTime(span.latestTime) : undefined,
        }}
      />
      <ul class="checks">
        {warnings.map((warning) => (
          <Check key={warning.detail} level="caution">
            <strong>{titleOf(warning.code)}.</strong> <WarningWithRemedy series={series} warning={warning} />
          </Check>
        ))}
        {warnings.length === 0 && days.final > 0 && (
          <Check level="pass">The checks found nothing wrong.</Check>
        )}
      </ul>
      {quality.length > 0 && (
        <details class="part">
          <summary>
            By date{' '}
            <span class="muted">
              the latest {quality.length === 1 ? 'finding' : count(quality.length, 'finding')}
            </span>
          </summary>
          <ul class="findings" tabIndex={0} aria-label="Findings by date">
            {quality.toReversed().map(({ code, date, ...message }) => (
              <li>
                <strong>
                  {day(date)} · {titleOf(code)}
                </strong>
                <p class="muted">{inPageTerms(message)}</p>
              </li>
            ))}
          </ul>
        </details>
      )}
      <DeclaredAdjustments series={series} />
      {mayWrite && <Removal symbol={series.symbol} />}
    </Card>
  );
}
