import type { VNode } from 'preact';
import type { Backtest } from '../client/replies.js';
import { count } from '../format.js';
import { Card } from '../widgets/card.js';
import { Check } from '../widgets/notice.js';
import type { Focus } from './focus.js';

type Verdict = Backtest['verdicts'][number];

function Verdicts({ verdicts }: { verdicts: Verdict[] }): VNode {
  return (
    <ul class="checks">
      {verdicts.map(({ level, text }) => (
        <Check key={text} level={level}>
          {text}
        </Check>
      ))}
    </ul>
  );
}

/** Every verdict on the model in focus is in view, whatever its confidence, so that no failure is folded away. */
export function VerdictsCard({ verdicts, focus }: { verdicts: Verdict[]; focus: Focus }): VNode {
  const inFocus = ({ topic, model, horizon, confidence }: Verdict): boolean =>
    (horizon ?? focus.horizon) === focus.horizon &&
    (topic === 'ranking' ? (confidence ?? focus.confidence) === focus.confidence : model === focus.model);
  const others = verdicts.filter((verdict) => !inFocus(verdict));
  return (
    <Card title="Verdicts">
      <Verdicts verdicts={verdicts.filter(inFocus)} />
      {others.length > 0 && (
        <details class="part">
          <summary>
            Other models and settings <span class="muted">{count(others.length, 'verdict')}</span>
          </summary>
          <Verdicts verdicts={others} />
        </details>
      )}
    </Card>
  );
}
