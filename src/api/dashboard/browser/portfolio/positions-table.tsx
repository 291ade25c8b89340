import type { VNode } from 'preact';
import type { Portfolio } from '../client/replies.js';
import { amount, plain, UNKNOWN } from '../format.js';
import { LongTable } from '../widgets/bar-table.js';

const figure = (value: number | undefined, format: (value: number) => string): string =>
  value === undefined ? UNKNOWN : format(value);

export function PositionsTable({
  portfolio: { positions, cash, baseCurrency },
}: {
  portfolio: Portfolio;
}): VNode {
  const rows: Portfolio['positions'] = [
    ...positions,
    ...cash.map(({ amount: value, ...balance }) => ({ symbol: 'Cash', value, ...balance })),
  ];
  return (
    <LongTable
      label="Rows"
      columns={['Symbol', 'Value', 'Quantity', 'Multiplier', 'Currency', 'Group', 'Terms']}
      rows={rows}
      cells={({
        symbol,
        value,
        quantity,
        multiplier,
        currency = baseCurrency,
        group = UNKNOWN,
        margined,
        proxy,
      }) => [
        symbol,
        figure(value, amount),
        figure(quantity, plain),
        figure(multiplier, plain),
        currency,
        group,
        [margined && 'margined', proxy && `proxy ${plain(proxy.beta)} × ${proxy.symbol}`]
          .filter(Boolean)
          .join(', ') || UNKNOWN,
      ]}
    />
  );
}
