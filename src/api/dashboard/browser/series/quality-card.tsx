import type { VNode } from 'preact';
import { reopen } from '../client/corrections.js';
import type { Series } from '../client/replies.js';
import { count, day, fixed, titleOf, utcTime } from '../format.js';
import { Advice } from '../widgets/advice.js';
import { Card, Facts } from '../widgets/card.js';
import { Check, levelOf } from '../widgets/notice.js';
import { WriteButton } from '../widgets/write-button.js';
import { Acknowledge } from './acknowledge.js';

function Finding({ series, finding }: { series: Series; finding: Series['quality'][number] }): VNode {
  const { code, date, acknowledged, note } = finding;
  return (
    <li>
      <strong>
        {day(date)} · {titleOf(code)}
      </strong>{' '}
      {acknowledged && <span class="badge pass">Acknowledged</span>} {note}
      <div class="muted">
        <Advice message={finding}>
          <Acknowledge series={series} warning={finding} />
          {acknowledged && (
            <WriteButton write={() => reopen(series.symbol, date, code)}>Warn of it again</WriteButton>
          )}
        </Advice>
      </div>
    </li>
  );
}

export function QualityCard({ series }: { series: Series }): VNode {
  const { days, span, quality, warnings } = series;
  const acknowledged = quality.filter((finding) => finding.acknowledged).length;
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
          <Check key={warning.detail} level={levelOf(warning)}>
            <strong>{titleOf(warning.code)}.</strong>{' '}
            <Advice message={warning}>
              <Acknowledge series={series} warning={warning} />
            </Advice>
          </Check>
        ))}
        {warnings.length === 0 && days.final > 0 && (
          <Check level="pass">
            {acknowledged > 0 ? 'Every finding has been acknowledged.' : 'The checks found nothing wrong.'}
          </Check>
        )}
      </ul>
      {quality.length > 0 && (
        <details class="part">
          <summary>
            By date{' '}
            <span class="muted">
              the latest {quality.length === 1 ? 'finding' : count(quality.length, 'finding')}
              {acknowledged > 0 && `, ${fixed(acknowledged)} acknowledged`}
            </span>
          </summary>
          <ul class="findings" tabIndex={0} aria-label="Findings by date">
            {quality.toReversed().map((finding) => (
              <Finding key={finding.date + finding.detail} series={series} finding={finding} />
            ))}
          </ul>
        </details>
      )}
    </Card>
  );
}
