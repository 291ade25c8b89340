import type { VNode } from 'preact';
import type { Portfolio, Reply } from '../client/replies.js';
import { portfolioSubject } from '../client/subject.js';
import { amount, day, exactPercent, signedAmount, signedPercent, UNKNOWN, utcTime } from '../format.js';
import { LimitsCard } from '../portfolio/limits-card.js';
import { MemberLink } from '../portfolio/member-link.js';
import { missingOf, pollMsFor, type PortfolioView } from '../portfolio/view.js';
import { BarTable } from '../widgets/bar-table.js';
import { Card, Tile } from '../widgets/card.js';
import { LIVE_POLL_MS, LiveFrame, MoveCard } from './live-frame.js';

type Live = Reply<'getPortfolioLive'>;

function Figures({ portfolio, live }: { portfolio: Portfolio; live: Live }): VNode {
  const { profitSoFar, baseCurrency, asOf, limits, positions, results } = live;
  const [{ confidence, breached, atOpen, restOfDay, nextDay }] = results;
  const tile = (label: string, { varAmount, esAmount }: typeof atOpen): VNode => (
    <Tile label={`${label} · ${exactPercent(confidence)}`} value={amount(varAmount)}>
      Expected shortfall {amount(esAmount)}.
    </Tile>
  );
  return (
    <>
      <div class="tiles">
        <Tile label="Profit so far" value={signedAmount(profitSoFar)} aside={baseCurrency}>
          Of these positions, as if held since the closes of {day(asOf)}.
        </Tile>
        {tile('The morning’s VaR', atOpen)}
        {tile('Rest of the day', restOfDay)}
        {tile('Next day, provisional', nextDay)}
      </div>
      <MoveCard
        loss={-profitSoFar}
        morningVar={atOpen.varAmount}
        breached={breached}
        confidence={confidence}
        format={amount}
      />
      <LimitsCard limits={limits} lossTime="so far" />
      <Card title="By position">
        <BarTable
          label="Profit by position"
          columns={['Position', 'Profit so far', 'Log return', 'Exposure', 'Last price']}
          rows={positions}
          size={(row) => row.profitSoFar}
          adverse={-1}
          cells={(row) => [
            <MemberLink portfolio={portfolio} row={row} />,
            signedAmount(row.profitSoFar),
            signedPercent(row.returnSoFar),
            amount(row.exposure),
            row.lastPriceAt === null ? UNKNOWN : utcTime(row.lastPriceAt),
          ]}
        />
      </Card>
    </>
  );
}

export function PortfolioToday({ portfolio, query }: PortfolioView): VNode {
  return (
    <LiveFrame<Live>
      subject={portfolioSubject(portfolio.name)}
      query={query}
      options={{ missing: missingOf(query) }}
      pollMs={pollMsFor(portfolio.positions.length, LIVE_POLL_MS)}
    >
      {(live) => <Figures portfolio={portfolio} live={live} />}
    </LiveFrame>
  );
}
