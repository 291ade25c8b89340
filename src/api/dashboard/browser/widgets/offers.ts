// Which control carries out a remedy, in a given place.
import type { Remedy } from '../../../../engine/remedy.js';
import { configure, declare, deleteRange, undo, withdraw } from '../client/corrections.js';
import { choiceOf, labelOf, SERIES_OPTIONS } from '../options.js';
import { FILE_KINDS } from '../wording.js';

/** What the view around a warning or an error can do about it. */
export interface Scope {
  /** The series that corrections go to, unless the message names its own. */
  symbol?: string;
  /** The options that `set` takes. `kind` is the kind of a file. */
  options?: readonly string[];
  /** An empty value unsets the option. */
  set?: (option: string, value: string) => void;
}

/** It changes the view's settings, or what is stored, or leads to a field on the series' Data tab. */
export type Offer = { label: string } & (
  { apply: () => void } | { write: () => Promise<unknown> } | { symbol: string; field: string }
);

function setting(option: string, value: string): string {
  const choice = choiceOf(option, value);
  return `Set ${labelOf(option)} to ${choice ? `“${choice}”` : value}`;
}

function onView(remedy: Remedy, { options = [], set }: Scope): Offer | undefined {
  const offer = (label: string, option: string, value: string): Offer | undefined =>
    set && options.includes(option) ? { label, apply: () => set(option, value) } : undefined;
  if (remedy.action === 'read-as')
    return offer(`Read it as ${FILE_KINDS[remedy.value]}`, 'kind', remedy.value);
  if (remedy.action === 'unset') return offer(`Clear ${labelOf(remedy.option)}`, remedy.option, '');
  if ((remedy.action !== 'set' && remedy.action !== 'configure') || remedy.value === undefined)
    return undefined;
  return offer(setting(remedy.option, remedy.value), remedy.option, remedy.value);
}

function onSeries(remedy: Remedy, code: string, symbol: string): Offer | undefined {
  switch (remedy.action) {
    case 'adjust':
      return {
        label: code === 'likely_split' ? 'Declare this split' : 'Declare this adjustment',
        write: () => declare(symbol, remedy.date, { factor: remedy.factor }),
      };
    case 'readjust':
      return {
        label: 'Correct its factor',
        write: () =>
          withdraw(symbol, remedy.date).then(() => declare(symbol, remedy.date, { factor: remedy.factor })),
      };
    case 'unadjust':
      return { label: 'Take the adjustment back', write: () => withdraw(symbol, remedy.date) };
    case 'undo':
      return { label: `Undo change ${remedy.change}`, write: () => undo(symbol, remedy.change) };
    case 'delete-prices': {
      const { from, to } = remedy;
      if (!from || !to) return { label: 'Delete days', symbol, field: 'deleteFrom' };
      return { label: 'Delete this price', write: () => deleteRange(symbol, '/prices', { from, to }) };
    }
    case 'configure':
    case 'change': {
      const { option } = remedy;
      if (!Object.hasOwn(SERIES_OPTIONS, option)) return undefined;
      const value = remedy.action === 'configure' ? remedy.value : undefined;
      if (value === undefined) return { label: `Edit ${labelOf(option)}`, symbol, field: option };
      const typed = /^[\d.]+$/.test(value) ? Number(value) : value;
      return { label: setting(option, value), write: () => configure(symbol, { [option]: typed }) };
    }
    default:
      return undefined;
  }
}

export interface Advised {
  code: string;
  detail: string;
  remedies?: Remedy[];
  /** The member of a portfolio that it is about. */
  symbol?: string;
}

/** Each label comes once. */
export function offersFor({ code, remedies = [], symbol: own }: Advised, scope: Scope): Offer[] {
  const symbol = own ?? scope.symbol;
  return remedies
    .flatMap((remedy) => onView(remedy, scope) ?? (symbol ? onSeries(remedy, code, symbol) : undefined) ?? [])
    .filter((offer, at, all) => all.findIndex(({ label }) => label === offer.label) === at);
}
