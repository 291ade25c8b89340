import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import { count, day, fixed, plain, share, titleOf, utcTime } from '../format.js';
import { Facts } from '../widgets/card.js';
import { Table } from '../widgets/table.js';
import type { Receipt } from './reading.js';

type Batch = Reply<'addPrices'>;

const MOST_SERIES_SHOWN = 12;

const priceAt = ({ time, price }: Batch['latest']): string => `${plain(price)} on ${utcTime(time)}`;
const outside = ({ outsideSession, accepted }: Batch): string =>
  outsideSession === 0 ? 'None' : `${count(outsideSession, 'row')} (${share(outsideSession / accepted)})`;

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

interface ListProps<Each> {
  facts: Record<string, string | undefined>;
  columns: string[];
  series: Each[];
  cellsOf: (each: Each) => string[];
}

function SeriesList<Each extends { symbol: string }>({
  facts,
  columns,
  series,
  cellsOf,
}: ListProps<Each>): VNode {
  return (
    <>
      <Facts facts={{ ...facts, Series: fixed(series.length) }} />
      <Table
        label="The series in the file"
        columns={['Series', ...columns]}
        rows={series.slice(0, MOST_SERIES_SHOWN).map((each) => [each.symbol, ...cellsOf(each)])}
      />
      {series.length > MOST_SERIES_SHOWN && (
        <p class="muted">And {fixed(series.length - MOST_SERIES_SHOWN)} more.</p>
      )}
    </>
  );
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
    return <Facts facts={{ ...span, 'Price column': detected.fields.close, ...facts }} />;
  }
  return (
    <SeriesList
      facts={facts}
      columns={['Daily rows', 'First day', 'Last day']}
      series={series}
      cellsOf={(each) => [fixed(each.accepted), day(each.from), day(each.to)]}
    />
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
      'Outside trading hours': knowsHours ? outside(first) : undefined,
    };
    return <Facts facts={facts} />;
  }
  return (
    <SeriesList
      facts={layoutOf(first)}
      columns={['Rows', 'First price', 'Last price', 'Outside hours']}
      series={series}
      cellsOf={(each) => [fixed(each.accepted), priceAt(each.earliest), priceAt(each.latest), outside(each)]}
    />
  );
}
