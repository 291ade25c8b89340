import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import { seriesSubject } from '../client/subject.js';
import { amount, exactPercent, percent, signedAmount, signedPercent } from '../format.js';
import { readQuestion } from '../series/question.js';
import { Tile } from '../widgets/card.js';
import { LIVE_POLL_MS, LiveFrame, MoveCard } from './live-frame.js';

type Live = Reply<'getLive'>;

function Figures({ live }: { live: Live }): VNode {
  const { position = 0, profitSoFar, returnSoFar, varianceSoFar, expectedVarianceSoFar, results } = live;
  const [{ confidence, breached, atOpen, restOfDay, nextDay }] = results;
  const tile = (label: string, risk: typeof atOpen): VNode => (
    <Tile
      label={`${label} · ${exactPercent(confidence)}`}
      value={percent(risk.var)}
      aside={risk.varAmount === undefined ? undefined : amount(risk.varAmount)}
    >
      Expected shortfall {percent(risk.es)}.
    </Tile>
  );
  return (
    <>
      <div class="tiles">
        <Tile
          label="Return so far"
          value={signedPercent(returnSoFar)}
          aside={profitSoFar === undefined ? undefined : signedAmount(profitSoFar)}
        >
          {expectedVarianceSoFar > 0 &&
            `Volatility has been ${percent(Math.sqrt(varianceSoFar))}, where ${percent(Math.sqrt(expectedVarianceSoFar))} was expected by now.`}
        </Tile>
        {tile('The morning’s VaR', atOpen)}
        {tile('Rest of the day', restOfDay)}
        {tile('Next day, provisional', nextDay)}
      </div>
      <MoveCard
        loss={position < 0 ? returnSoFar : -returnSoFar}
        morningVar={atOpen.var}
        breached={breached}
        confidence={confidence}
        format={percent}
      />
      <p class="footnote">
        The percentages are log returns, and the risk is that of a {position < 0 ? 'short' : 'long'} position.
      </p>
    </>
  );
}

export function SeriesToday({ symbol, query }: { symbol: string; query: URLSearchParams }): VNode {
  const { position } = readQuestion(query);
  return (
    <LiveFrame<Live>
      subject={seriesSubject(symbol)}
      query={query}
      options={{ position }}
      pollMs={LIVE_POLL_MS}
    >
      {(live) => <Figures live={live} />}
    </LiveFrame>
  );
}
