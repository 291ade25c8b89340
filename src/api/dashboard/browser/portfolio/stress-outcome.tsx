import type { VNode } from 'preact';
import type { Portfolio, Reply } from '../client/replies.js';
import type { Resource } from '../client/use-resource.js';
import { amount, signedAmount, signedPercent, UNKNOWN } from '../format.js';
import { BarTable } from '../widgets/bar-table.js';
import { Tile } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { MemberLink } from './member-link.js';

export type Stress = Reply<'getPortfolioStress'>;

interface Props {
  portfolio: Portfolio;
  resource: Resource<Stress>;
  /** The reply whose warnings are on the page already. */
  known?: Stress;
}

export function StressOutcome({ portfolio, resource, known }: Props): VNode {
  const shown = new Set(known?.warnings.map(({ detail }) => detail));
  return (
    <Loaded resource={resource}>
      {({ profit, positions = [], baseCurrency, grossExposure, warnings }) => (
        <>
          <ManyWarnings warnings={warnings.filter(({ detail }) => !shown.has(detail))} />
          {profit !== undefined && (
            <div class="tiles">
              <Tile label="Profit" value={signedAmount(profit)} aside={baseCurrency}>
                {grossExposure > 0 &&
                  `That is ${signedPercent(profit / grossExposure)} of the gross exposure.`}
              </Tile>
            </div>
          )}
          <BarTable
            label="Profit by position"
            columns={['Position', 'Profit', 'Move', 'Exposure']}
            rows={positions}
            size={(row) => row.profit}
            adverse={-1}
            cells={(row) => [
              <MemberLink portfolio={portfolio} row={row} />,
              signedAmount(row.profit),
              row.exposure === 0 ? UNKNOWN : signedPercent(row.profit / row.exposure),
              amount(row.exposure),
            ]}
          />
        </>
      )}
    </Loaded>
  );
}
