// Declaring a split or a roll, and taking it back.
import type { VNode } from 'preact';
import { send } from '../client/http.js';
import { seriesPath } from '../client/paths.js';
import type { Series, Warning } from '../client/replies.js';
import { access } from '../client/session.js';
import { useAction } from '../client/use-action.js';
import { day } from '../format.js';
import { useObservable } from '../observable.js';
import { Check, Failure } from '../widgets/notice.js';
import { inPageTerms, suggestedAdjustment, type Adjustment } from '../wording.js';

interface ChangeProps {
  symbol: string;
  /** All that the series is to have. */
  adjustments: Adjustment[];
  label: string;
}

function Change({ symbol, adjustments, label }: ChangeProps): VNode | null {
  const saving = useAction();
  if (useObservable(access) !== 'write') return null;
  const save = (): Promise<void> => send('PUT', seriesPath(symbol), { adjustments });
  if (saving.done) return <span role="status">Saved. The numbers will follow in a moment.</span>;
  return (
    <>
      <button class="link" disabled={saving.busy} onClick={() => saving.run(save)}>
        {label}
      </button>
      {saving.error && <Failure error={saving.error} />}
    </>
  );
}

/** A warning's text, with a button where declaring an adjustment would remedy it. */
export function WarningWithRemedy({ series, warning }: { series: Series; warning: Warning }): VNode {
  const remedy = suggestedAdjustment(warning);
  const others = (series.options.adjustments ?? []).filter(({ date }) => date !== remedy?.date);
  return (
    <>
      {inPageTerms(warning)}{' '}
      {remedy && (
        <Change
          symbol={series.symbol}
          adjustments={[...others, remedy]}
          label={warning.code === 'likely_split' ? 'Declare this split' : 'Declare this adjustment'}
        />
      )}
    </>
  );
}

export function DeclaredAdjustments({ series: { symbol, options } }: { series: Series }): VNode | null {
  const { adjustments = [] } = options;
  if (adjustments.length === 0) return null;
  return (
    <details class="part">
      <summary>
        Splits and other adjustments <span class="muted">{adjustments.length} declared</span>
      </summary>
      <ul class="findings">
        {adjustments.map((each) => (
          <Check key={each.date} level="note">
            Prices before {day(each.date)} are multiplied by {each.factor}.{' '}
            <Change
              symbol={symbol}
              adjustments={adjustments.filter((other) => other !== each)}
              label="Take it back"
            />
          </Check>
        ))}
      </ul>
    </details>
  );
}
