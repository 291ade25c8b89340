// Fields that many operations share. A description is also the remedy that an error shows.
import {
  Type,
  type Static,
  type TObject,
  type TOptional,
  type TProperties,
  type TSchema,
  type TUnsafe,
} from 'typebox';
import { readDate, type EpochDay } from '../engine/market/dates.js';
import { Problem } from '../engine/problem.js';
import { advise, optionName, type Remedy } from '../engine/remedy.js';
import { EARLIEST_DATE, LATEST_DATE } from '../store/series/record.js';

/** An object that refuses the fields it does not know. */
export function closed<Properties extends TProperties>(
  properties: Properties,
  description?: string,
): TObject<Properties> {
  return Type.Object(properties, { additionalProperties: false, ...(description && { description }) });
}

export function titled<Schema extends object>(title: string, schema: Schema): Schema {
  return { ...schema, title };
}

export function choice<const Value extends string>(
  values: readonly Value[],
  description: string,
): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'string', enum: values, description });
}

export function nullable<Schema extends TSchema>(schema: Schema): TUnsafe<Static<Schema> | null> {
  const { type, enum: values } = schema as { type?: string; enum?: unknown[] };
  return Type.Unsafe<Static<Schema> | null>({
    ...schema,
    type: [type, 'null'],
    ...(values && { enum: [...values, null] }),
  });
}

type Resettable<Fields extends TProperties> = {
  [Name in keyof Fields]: TOptional<TUnsafe<Static<Fields[Name]> | null>>;
};

/** Each field may be left out, which keeps its value, or be null, which resets it. */
export function resettable<Fields extends TProperties>(fields: Fields): Resettable<Fields> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, Type.Optional(nullable(field))]),
  ) as Resettable<Fields>;
}

type Optionals<Fields extends TProperties> = { [Name in keyof Fields]: TOptional<Fields[Name]> };

export function optional<Fields extends TProperties>(fields: Fields): Optionals<Fields> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, Type.Optional(field)]),
  ) as Optionals<Fields>;
}

export const symbol = Type.String({ description: 'The name of the series, such as SPY or EUR/USD.' });
export const date = Type.String({ description: 'A trading day, as YYYY-MM-DD.' });
export const dataVersion = Type.Integer({ description: 'Rises with each change to the series.' });

/** Of a fit or a backtest. One that an earlier release stored has neither. */
export const dataStanding = {
  dataVersion: Type.Optional(Type.Integer({ description: 'That of the series when this was made.' })),
  dataChanged: Type.Optional(Type.Boolean({ description: 'Days that it was made from have changed since.' })),
};

const text = Type.String();
const remedy = closed(
  {
    action: text,
    ...optional({
      option: text,
      value: text,
      example: text,
      date,
      factor: Type.Number(),
      from: text,
      to: text,
      change: text,
    }),
    text: Type.String({ description: 'The words of detail that say this remedy.' }),
    at: Type.Integer({ description: 'Where they begin in detail, in UTF-16 code units.' }),
  },
  'What to do, as data: which option to set to what, or which action to take.',
);
/** The fields of every problem and warning. */
export const message = {
  code: text,
  detail: text,
  remedies: Type.Optional(Type.Array(Type.Unsafe<Remedy>(remedy))),
};
export const severity = choice(
  ['info', 'warning', 'critical'],
  'critical: the numbers may be far off. warning: look into it. info: how the request was taken.',
);
export const warnings = Type.Array(
  closed({
    ...message,
    count: Type.Optional(Type.Integer({ description: 'How many findings it sums up, if several.' })),
    severity: Type.Optional(severity),
    date: Type.Optional(
      Type.String({ description: 'The day that it is about, if any; the latest of several.' }),
    ),
  }),
);
export const problem = closed(message);

export const MOST_WAIT_SECONDS = 60;

export function wait(seconds: number): TUnsafe<number> {
  const description = 'Seconds to wait for the job to end.';
  return Type.Unsafe<number>({
    type: 'number',
    minimum: 0,
    maximum: MOST_WAIT_SECONDS,
    default: seconds,
    description,
  });
}

export const dateRange = {
  from: Type.Optional(Type.String({ description: 'The first day, as YYYY-MM-DD.' })),
  to: Type.Optional(Type.String({ description: 'The last day, inclusive, as YYYY-MM-DD.' })),
};

export function checkOrder<Range extends { from: number; to: number }>(range: Range): Range {
  if (range.from <= range.to) return range;
  throw new Problem(
    'invalid',
    'invalid_range',
    advise`${optionName('from')} is later than ${optionName('to')}. Swap them.`,
  );
}

export function readDateRange({ from, to }: { from?: string; to?: string }): {
  from: EpochDay;
  to: EpochDay;
} {
  return checkOrder({
    from: from === undefined ? EARLIEST_DATE : readDate(from, 'from'),
    to: to === undefined ? LATEST_DATE : readDate(to, 'to'),
  });
}
