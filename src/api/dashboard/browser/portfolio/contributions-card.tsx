import type { VNode } from 'preact';
import type { PortfolioRisk } from '../client/replies.js';
import { amount, percent, UNKNOWN } from '../format.js';
import { adjust } from '../shell/location.js';
import { BarTable } from '../widgets/bar-table.js';
import { Card } from '../widgets/card.js';
import { Segments } from '../widgets/fields.js';
import { MemberLink } from './member-link.js';
import type { PortfolioView } from './view.js';

type Part = Omit<PortfolioRisk['results'][number]['groups'][number], 'group'>;

const COLUMNS = ['Part of the VaR', 'Share', 'Part of the ES', 'VaR alone', 'Exposure'];

export function ContributionsCard({
  portfolio,
  risk,
  query,
}: PortfolioView & { risk: PortfolioRisk }): VNode {
  const [{ varAmount, positions, groups }] = risk.results;
  const by = query.get('by') === 'group' && groups.length > 0 ? 'group' : 'position';
  const figures = ({ componentVar, componentEs, standaloneVar, exposure }: Part): string[] => [
    amount(componentVar),
    varAmount > 0 ? percent(componentVar / varAmount, 0) : UNKNOWN,
    ...[componentEs, standaloneVar, exposure].map(amount),
  ];
  const chart = {
    label: `Contributions by ${by}`,
    adverse: 1,
    size: (part: Part) => part.componentVar,
  } as const;
  return (
    <Card
      title="Contributions"
      about="Each row’s mean loss when the portfolio loses its VaR. The positions’ parts add up to the VaR, and a hedge’s is negative."
      tools={
        groups.length > 0 && (
          <Segments
            label="By"
            value={by}
            choices={[
              ['position', 'By position'],
              ['group', 'By group'],
            ]}
            onChange={(next) => adjust({ by: next })}
          />
        )
      }
    >
      {by === 'group' ? (
        <BarTable
          {...chart}
          columns={['Group', ...COLUMNS]}
          rows={groups}
          cells={(row) => [row.group, ...figures(row)]}
        />
      ) : (
        <BarTable
          {...chart}
          columns={['Position', ...COLUMNS, 'VaR without it']}
          rows={positions}
          cells={(row) => [
            <MemberLink portfolio={portfolio} row={row} />,
            ...figures(row),
            amount(varAmount - row.incrementalVar),
          ]}
        />
      )}
      {by === 'group' && positions.some(({ group }) => group === undefined) && (
        <p class="footnote">Some positions are in no group.</p>
      )}
    </Card>
  );
}
