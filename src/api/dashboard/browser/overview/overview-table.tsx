import type { VNode } from 'preact';
import { Sparkline } from '../charts/sparkline.js';
import type { OverviewEntry } from '../client/replies.js';
import { count, day, percent, signedPercent, titleOf, UNKNOWN } from '../format.js';
import { adjust, link } from '../shell/location.js';
import { Icon } from '../widgets/icon.js';
import { inPageTerms } from '../wording.js';
import { changeOf, startsAscending, type Selection, type SortName } from './selection.js';

const COLUMNS: { name: SortName | 'trend'; title: string; unit?: string }[] = [
  { name: 'symbol', title: 'Series' },
  { name: 'var', title: 'VaR', unit: 'next day' },
  { name: 'change', title: 'Change', unit: 'in a day' },
  { name: 'es', title: 'Shortfall', unit: 'next day' },
  { name: 'volatility', title: 'Volatility', unit: 'a year' },
  { name: 'trend', title: 'Volatility trend', unit: '60 days' },
  { name: 'date', title: 'Prices to' },
  { name: 'status', title: 'Status' },
];

/** A rise in VaR of this share is picked out. */
const SHARP_RISE = 0.1;

function Head({ sort, ascending }: Selection): VNode {
  const sortBy = (name: SortName): void =>
    adjust({
      sort: name,
      order: (name === sort ? !ascending : startsAscending(name)) ? 'up' : 'down',
      page: '',
    });
  return (
    <tr>
      {COLUMNS.map(({ name, title, unit }) => (
        <th
          scope="col"
          class={name}
          aria-sort={name === sort ? (ascending ? 'ascending' : 'descending') : undefined}
        >
          {name === 'trend' ? title : <button onClick={() => sortBy(name)}>{title}</button>}
          <small>{unit}</small>
        </th>
      ))}
    </tr>
  );
}

function Status({ entry: { state, stale, error, warnings } }: { entry: OverviewEntry }): VNode {
  return (
    <div class="badges">
      {state === 'pending' && (
        <span class="badge">
          <span class="spinner" /> Computing
        </span>
      )}
      {error && (
        <span class="badge fail" title={inPageTerms(error)}>
          <Icon name="fail" /> {titleOf(error.code)}
        </span>
      )}
      {stale && (
        <span class="badge caution" title="A trading day has closed since the last prices.">
          <Icon name="clock" /> Stale
        </span>
      )}
      {warnings.length > 0 && (
        <span class="badge caution" title={warnings.map(inPageTerms).join('\n\n')}>
          <Icon name="caution" /> {titleOf(warnings[0].code)}
          {warnings.length > 1 && ` +${warnings.length - 1}`}
        </span>
      )}
      {state === 'ready' && !stale && warnings.length === 0 && (
        <span class="badge plain">
          <Icon name="pass" /> Current
        </span>
      )}
    </div>
  );
}

function Row({ entry }: { entry: OverviewEntry }): VNode {
  const shown = (value: number | undefined, decimals: number): string =>
    value === undefined ? UNKNOWN : percent(value, decimals);
  const change = changeOf(entry);
  return (
    <tr>
      <th scope="row" class="symbol">
        <a href={link(['series', entry.symbol])}>{entry.symbol}</a>
        <small>
          {entry.calendar ?? 'Own hours'} · {count(entry.finalDays, 'day')}
          {entry.returns === 'open-to-close' && ' · open to close'}
        </small>
      </th>
      <td class="var">{shown(entry.var, 2)}</td>
      <td class={`change ${(change ?? 0) >= SHARP_RISE ? 'sharp' : ''}`}>
        {change === undefined ? UNKNOWN : signedPercent(change, 1)}
      </td>
      <td class="es">{shown(entry.es, 2)}</td>
      <td class="volatility">{shown(entry.annualizedVolatility, 1)}</td>
      <td class="trend">
        <Sparkline values={entry.volatilityTrend ?? []} />
      </td>
      <td class="date">{entry.asOf ? day(entry.asOf) : UNKNOWN}</td>
      <td class="status">
        <Status entry={entry} />
      </td>
    </tr>
  );
}

export function OverviewTable(props: { entries: OverviewEntry[]; selection: Selection }): VNode {
  return (
    <table class="overview" aria-label="Series">
      <thead>
        <Head {...props.selection} />
      </thead>
      <tbody>
        {props.entries.map((entry) => (
          <Row key={entry.symbol} entry={entry} />
        ))}
      </tbody>
    </table>
  );
}
