import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Portfolio, Reply } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { Field, Select } from '../widgets/fields.js';
import { draftOf, EMPTY_DRAFT, type Draft } from './drafts.js';

export const SYMBOL_LIST = 'series-held';

/** What a field with `list={SYMBOL_LIST}` suggests. */
export function SymbolList(): VNode {
  const { data } = useResource<Reply<'listSeries'>>('/v1/series', { list: 'series' });
  return useMemo(
    () => (
      <datalist id={SYMBOL_LIST}>
        {data?.series.map(({ symbol }) => (
          <option value={symbol} />
        ))}
      </datalist>
    ),
    [data],
  );
}

interface Props {
  drafts: readonly Draft[];
  /** A row in a symbol that is held starts with that position's terms, since the API lends a trade none of them. */
  held?: Portfolio['positions'];
  onChange: (drafts: Draft[]) => void;
}

export function PositionRows({ drafts, held = [], onChange }: Props): VNode {
  const termsOf = (symbol: string): Draft | undefined => {
    const position = held.find((each) => each.symbol === symbol);
    return position && draftOf(position);
  };
  const row = (draft: Draft, at: number): VNode => {
    const change = (changes: Partial<Draft>): void => onChange(drafts.with(at, { ...draft, ...changes }));
    const rename = (symbol: string): void => {
      const terms = termsOf(symbol) ?? (termsOf(draft.symbol) && EMPTY_DRAFT);
      // A size that was typed as money must not turn into a number of units.
      change({
        ...terms,
        symbol,
        size: draft.size,
        proxy: terms?.proxy,
        ...(draft.size && { unit: draft.unit }),
      });
    };
    const input = (
      name: 'symbol' | 'size' | 'multiplier' | 'currency' | 'group',
      label: string,
      placeholder?: string,
    ): VNode => (
      <Field label={label}>
        <input
          type="text"
          autocomplete="off"
          spellcheck={false}
          list={name === 'symbol' ? SYMBOL_LIST : undefined}
          placeholder={placeholder}
          value={draft[name]}
          onInput={({ currentTarget: { value } }) =>
            name === 'symbol' ? rename(value) : change({ [name]: value })
          }
        />
      </Field>
    );
    return (
      <div class="controls position-row" role="group" aria-label={`Row ${at + 1}`}>
        {input('symbol', 'Symbol')}
        {input('size', 'Size (minus for short)', 'Such as -250k')}
        <Select
          label="Given as"
          value={draft.unit}
          choices={[
            ['value', 'Value'],
            ['quantity', 'Quantity'],
          ]}
          onChange={(unit) => change({ unit: unit as Draft['unit'] })}
        />
        {draft.unit === 'quantity' && input('multiplier', 'Multiplier', '1')}
        {input('currency', 'Currency', 'The base')}
        <Select
          label="Kind"
          value={String(draft.margined)}
          choices={[
            ['false', 'Paid for'],
            ['true', 'Future or CFD'],
          ]}
          onChange={(kind) => change({ margined: kind === 'true' })}
        />
        {input('group', 'Group')}
        <button type="button" class="quiet" onClick={() => onChange(drafts.toSpliced(at, 1))}>
          Remove
        </button>
      </div>
    );
  };
  return (
    <>
      {drafts.map(row)}
      <SymbolList />
      <p>
        <button type="button" class="link" onClick={() => onChange([...drafts, EMPTY_DRAFT])}>
          Add a row
        </button>
      </p>
    </>
  );
}
