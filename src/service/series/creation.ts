// The options of an upload that describe the series which it creates, so that a dry run needs no series.
import { Type, type Static, type TObject } from 'typebox';
import { Problem } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { optional } from '../fields.js';
import type { Call } from '../operation.js';
import { calendar } from './options.js';

export const creationFields = optional({
  calendar: Type.Unsafe<string>({
    ...calendar,
    description: 'Creates a series that is missing, with this calendar.',
  }),
  marketHours: Type.String({
    maxLength: 200,
    description:
      'In place of calendar: a zone and its sessions from Monday to Friday, as in Asia/Bangkok 10:00-12:30,14:30-16:30. A series that exists keeps its own.',
  }),
});

const SESSION = String.raw`\d?\d:\d\d *[-–] *\d?\d:\d\d`;
const MARKET_HOURS = new RegExp(String.raw`^(\S+) +(${SESSION}(?: *, *${SESSION})*)$`);

/** The zone and the times are checked with the series' other options. */
function readMarketHours(text: string): Call['creation'] {
  const [, timezone, hours] = MARKET_HOURS.exec(text.trim()) ?? [];
  if (!hours) {
    const message = advise`${optionName('marketHours')} is ${quote(text)}. Write a zone and hours, like Europe/Paris 09:00-17:30, or Asia/Bangkok 10:00-12:30,14:30-16:30 with a break.`;
    throw new Problem('invalid', 'invalid_value', message);
  }
  const sessions = hours.split(',').map((session) => {
    const [open, close] = session.split(/[-–]/).map((time) => time.trim().padStart(5, '0'));
    return { open, close };
  });
  return { timezone, sessions };
}

export function creationOf(
  { calendar, marketHours }: Static<TObject<typeof creationFields>>,
  call: Call,
): Call['creation'] {
  if (marketHours === undefined) return calendar === undefined ? call.creation : { calendar };
  if (calendar === undefined) return readMarketHours(marketHours);
  const message = advise`Give ${optionName('calendar')} or ${optionName('marketHours')}, not both.`;
  throw new Problem('invalid', 'invalid_value', message);
}
