// Positions as they are typed.
import { ApiError } from '../client/http.js';
import type { Portfolio } from '../client/replies.js';
import { parsePosition } from '../series/question.js';

type Position = Portfolio['positions'][number];

export interface Draft {
  symbol: string;
  size: string;
  unit: 'value' | 'quantity';
  multiplier: string;
  currency: string;
  group: string;
  margined: boolean;
  /** It has no field, and is kept as it came. */
  proxy?: Position['proxy'];
}

const digitsOf = (value?: number): string =>
  value?.toLocaleString('en', { maximumSignificantDigits: 21 }) ?? '';

export function draftOf({
  symbol,
  value,
  quantity,
  multiplier,
  currency = '',
  group = '',
  margined = false,
  proxy,
}: Position): Draft {
  const unit = quantity === undefined ? 'value' : 'quantity';
  return {
    symbol,
    size: digitsOf(quantity ?? value),
    unit,
    multiplier: digitsOf(multiplier),
    currency,
    group,
    margined,
    proxy,
  };
}

export const EMPTY_DRAFT = draftOf({ symbol: '' });

export function readAmount(text: string, what: string): number {
  const value = parsePosition(text);
  if (value !== undefined) return value;
  throw new ApiError(
    'invalid_value',
    `${what} was not understood. Write it like 1,000,000, -250k or 2.5 million.`,
    400,
  );
}

/** Empty rows are passed over. It throws for a number that cannot be read. */
export function positionsOf(drafts: readonly Draft[]): Position[] {
  return drafts.flatMap(({ symbol, size, unit, multiplier, currency, group, margined, proxy }, at) =>
    symbol === '' && size === ''
      ? []
      : {
          symbol,
          [unit]: readAmount(size, `The size in row ${at + 1}`),
          multiplier:
            unit === 'quantity' && multiplier
              ? readAmount(multiplier, `The multiplier in row ${at + 1}`)
              : undefined,
          currency: currency || undefined,
          group: group || undefined,
          margined: margined || undefined,
          proxy,
        },
  );
}
