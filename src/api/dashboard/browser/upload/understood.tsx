import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import { count, day, fixed, plain, share, titleOf, UNKNOWN, utcTime } from '../format.js';
import { Facts } from '../widgets/card.js';
import { ReceiptTable } from './receipt-table.js';
import type { Receipt } from './reading.js';

type Batch = Reply<'addPrices'>;

const priceAt = ({ time, price }: Batch['latest']): string => `${plain(price)} on ${utcTime(time)}`;
const outside = ({ outsideSession, accepted }: Batch): string =>
  outsideSession === 0 ? 'None' : `${count(outsideSession, 'row')} (${share(outsideSession / accepted)})`;

function tallyOf({
  addedDays,
  replacedDays,
}: Pick<Batch, 'addedDays' | 'replacedDays'>): Record<string, string> {
  return { 'New days': fixed(addedDays), 'Replaced days': fixed(replacedDays) };
}

function layoutOf({ detected }: Batch): Record<string, string | undefined> {
  const { kind, format, barMinutes, barLabel } = detected;
  const bars = `${barMinutes}-minute bars, timed at their ${barLabel}`;
  return {
    Contents: `${kind === 'bars' ? bars : kind === 'trades' ? 'Single prices' : titleOf(kind)} (${format.toUpperCase()})`,
    'Time column': detected.timeColumn,
    'Price column': detected.priceColumn,
    'Symbol column': detected.symbolColumn,
    'Time zone': detected.timezone,
  };
}

function UnderstoodDays({ series }: { series: Reply<'putRealized'>[] }): VNode {
  const [{ accepted, from, to, columns, ignoredColumns, detected }] = series;
  const facts = {
    'Columns read': columns.join(', '),
    'Columns left out': ignoredColumns.join(', ') || undefined,
    Returns: detected.returns && `${titleOf(detected.returns)}, ${detected.units}`,
  };
  if (series.length === 1) {
    const span = { Contents: count(accepted, 'daily row'), 'First day': day(from), 'Last day': day(to) };
    return (
      <Facts facts={{ ...span, ...tallyOf(series[0]), 'Price column': detected.fields.close, ...facts }} />
    );
  }
  return (
    <>
      <Facts facts={{ ...facts, Series: fixed(series.length) }} />
      <ReceiptTable
        series={series}
        columns={['First day', 'Last day']}
        cellsOf={(each) => [day(each.from), day(each.to)]}
      />
    </>
  );
}

/** How the service read a file, in the terms by which a wrong reading shows at once. */
export function Understood({ receipt, knowsHours }: { receipt: Receipt; knowsHours: boolean }): VNode {
  if (receipt.kind === 'daily') return <UnderstoodDays series={receipt.series} />;
  const { series } = receipt;
  const [first] = series;
  if (receipt.kind === 'prices') {
    const facts = {
      ...layoutOf(first),
      Rows: fixed(first.accepted),
      'First price': priceAt(first.earliest),
      'Last price': priceAt(first.latest),
      ...(knowsHours && { 'Outside trading hours': outside(first), ...tallyOf(first) }),
    };
    return <Facts facts={facts} />;
  }
  return (
    <>
      <Facts facts={{ ...layoutOf(first), Series: fixed(series.length) }} />
      <ReceiptTable
        series={series}
        columns={['First price', 'Last price', 'Outside hours']}
        cellsOf={(each) => [
          priceAt(each.earliest),
          priceAt(each.latest),
          knowsHours ? outside(each) : UNKNOWN,
        ]}
      />
    </>
  );
}
