import type { VNode } from 'preact';
import type { Portfolio, PortfolioRisk } from '../client/replies.js';
import { amount, exactPercent } from '../format.js';
import { Card } from '../widgets/card.js';
import { Meter } from '../widgets/meter.js';

export function limitName({
  measure,
  group,
  confidence = 0.99,
  horizon = 1,
}: Portfolio['limits'][number]): string {
  const name =
    measure === 'loss'
      ? 'Day’s loss'
      : `${horizon}-day ${exactPercent(confidence)} ${measure === 'var' ? 'VaR' : 'ES'}`;
  return group === undefined ? name : `${name} of ${group}`;
}

interface Props {
  limits: PortfolioRisk['limits'];
  /** When the loss was made, such as "so far". */
  lossTime: string;
  title?: string;
}

export function LimitsCard({ limits, lossTime, title = 'Limits' }: Props): VNode | null {
  if (!limits?.length) return null;
  return (
    <Card title={title}>
      <div class="meters">
        {limits.map((limit) => {
          const { measure, value, used, breached } = limit;
          const figure =
            value !== null &&
            (measure === 'loss'
              ? `A ${value < 0 ? 'profit' : 'loss'} of ${amount(Math.abs(value))} ${lossTime}`
              : amount(value));
          return (
            <Meter label={limitName(limit)} used={used} breached={breached}>
              {figure || 'No figure'}, against a limit of {amount(limit.amount)}
            </Meter>
          );
        })}
      </div>
    </Card>
  );
}
