// The operations that declare one adjustment, and that acknowledge a finding.
import { Type, type TNumber } from 'typebox';
import { readDate } from '../../engine/market/dates.js';
import { Problem } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { closed, dataVersion, date, optional, symbol, warnings } from '../fields.js';
import { defineOperation } from '../operation.js';
import { change } from './changes.js';
import { seriesOptions } from './options.js';
import { write } from './writes.js';

const positive = (description: string): TNumber => Type.Number({ exclusiveMinimum: 0, description });
const factor = positive('What earlier prices are multiplied by: for a roll, the new price over the old.');
const adjusted = { symbol, dataVersion, change, adjustments: seriesOptions.adjustments, warnings };

function dated<Input extends { date: string }>(input: Input): Input {
  readDate(input.date, 'date');
  return input;
}

export const addAdjustment = defineOperation({
  summary: 'Declares one split, roll or cash dividend, and keeps the others',
  access: 'write',
  input: closed({
    symbol,
    date: Type.String({ description: 'The first day at the new price level, as YYYY-MM-DD: the ex-date.' }),
    ...optional({
      factor,
      split: positive(
        'New shares for each old one: 4 for a 4-for-1 split, 0.1 for a 1-for-10 reverse split.',
      ),
      dividend: positive('The cash for one share, in the units of the prices.'),
    }),
  }),
  output: closed({ ...adjusted, date, factor }),
  run: (service, { factor, split, dividend, ...input }) => {
    const sizes = [factor && { factor }, split && { factor: 1 / split }, dividend && { dividend }].filter(
      (size) => typeof size === 'object',
    );
    if (sizes.length === 1) return write(service, 'addAdjustment', { ...dated(input), size: sizes[0] });
    const message = advise`Give exactly one of ${optionName('factor')}, ${optionName('split')} and ${optionName('dividend')}.`;
    throw new Problem('invalid', 'invalid_adjustment', message);
  },
});

export const deleteAdjustment = defineOperation({
  summary: 'Removes one adjustment, and keeps the others',
  access: 'write',
  input: closed({ symbol, date, factor: Type.Optional(positive('Which one, where the date has several.')) }),
  output: closed(adjusted),
  run: (service, input) => write(service, 'deleteAdjustment', dated(input)),
});

const findingName = {
  symbol,
  date,
  code: Type.Optional(
    Type.String({ maxLength: 100, description: "The finding's code; by default, all of that date." }),
  ),
};
const reviewed = closed({ symbol, dataVersion, change, codes: Type.Array(Type.String()) });

export const acknowledgeFinding = defineOperation({
  summary: "Marks a finding as looked into. It leaves the forecasts' warnings, and no number changes",
  access: 'write',
  input: closed({
    ...findingName,
    note: Type.Optional(Type.String({ maxLength: 200, description: 'What was found.' })),
  }),
  output: reviewed,
  run: (service, input) => write(service, 'acknowledgeFinding', dated(input)),
});

export const reopenFinding = defineOperation({
  summary: "Withdraws a finding's acknowledgement",
  access: 'write',
  input: closed(findingName),
  output: reviewed,
  run: (service, input) => write(service, 'reopenFinding', dated(input)),
});
