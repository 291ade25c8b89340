import type { VNode } from 'preact';
import { withQuery } from '../client/paths.js';
import type { PortfolioRisk, Reply } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { count, fixed } from '../format.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { Warnings } from '../widgets/notice.js';
import { Table } from '../widgets/table.js';
import { riskOptions, type PortfolioView } from './view.js';

const MOST_SYMBOLS = 10;

function Cell({ value }: { value: number }): VNode {
  const tint = `var(--${value < 0 ? 'blue' : 'orange'}) ${Math.round(50 * Math.abs(value))}%`;
  return <span style={{ background: `color-mix(in srgb, ${tint}, transparent)` }}>{fixed(value, 2)}</span>;
}

export function CorrelationsCard({
  portfolio,
  risk,
  query,
}: PortfolioView & { risk: PortfolioRisk }): VNode | null {
  const [{ positions, varAmount }] = risk.results;
  const held = new Set(portfolio.positions.map(({ symbol }) => symbol));
  const ranked = positions.toSorted((a, b) => Math.abs(b.componentVar) - Math.abs(a.componentVar));
  const symbols = [...new Set(ranked.map(({ symbol }) => symbol))]
    .filter((each) => held.has(each))
    .slice(0, MOST_SYMBOLS);
  const { model, horizon, missing } = riskOptions(query);
  const resource = useResource<Reply<'getCovariance'>>(
    symbols.length > 1
      ? withQuery('/v1/covariance', { symbols, model, horizon, missing, asOf: risk.asOf })
      : undefined,
    { version: String(varAmount) },
  );
  if (symbols.length < 2) return null;
  const which =
    held.size > MOST_SYMBOLS ? ` These ${MOST_SYMBOLS} series have the largest parts in the VaR.` : '';
  const known = new Set(risk.warnings.map(({ code }) => code));
  return (
    <Card
      title="Correlations"
      about={`The forecast for log returns over ${count(horizon, 'day')}, each in its own currency.${which}`}
    >
      <Loaded resource={resource}>
        {(reply) => (
          <>
            <Warnings warnings={reply.warnings.filter(({ code }) => !known.has(code))} />
            <div class="matrix">
              <Table
                label="Correlation matrix"
                columns={['Series', ...reply.symbols]}
                rows={reply.correlation.map((row, at) => [
                  reply.symbols[at],
                  ...row.map((value) => <Cell value={value} />),
                ])}
              />
            </div>
          </>
        )}
      </Loaded>
    </Card>
  );
}
