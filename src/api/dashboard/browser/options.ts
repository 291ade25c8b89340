// The API's options as the page names them: in its forms, and in the advice that points to those forms.
import { HINTS, type Hint } from './upload/questions.js';

/** Those that are stored with a series. Its Data tab has a field for each. */
export const SERIES_OPTIONS = {
  calendar: { question: 'Market' },
  samplingMinutes: { question: 'Minutes between sampled prices' },
  jumpConfidence: { question: 'Confidence of the jump test' },
  holidays: { question: 'Extra holidays' },
  earlyCloses: { question: 'Early closes' },
  announcements: { question: 'Announcements' },
} satisfies Record<string, Hint>;

/** Those of a forecast, a backtest or a new series. */
export const VIEW_OPTIONS = {
  drift: {
    question: 'Mean return',
    choices: [
      ['fitted', 'As fitted'],
      ['zero', 'Zero'],
    ],
  },
  missing: {
    question: 'Members that lag',
    choices: [['carry', 'Carry their last prices']],
  },
  marketHours: { question: 'The market’s zone and hours' },
  models: { question: 'Models' },
  from: { question: 'From' },
  to: { question: 'To' },
  window: { question: 'Days in a fit' },
  refitEvery: { question: 'Fit again' },
} satisfies Record<string, Hint>;

/** Those of a position file. */
export const POSITION_HINTS = {
  valueColumn: { question: 'Column of values' },
  quantityColumn: { question: 'Column of quantities' },
} satisfies Record<string, Hint>;

const OPTIONS = new Map<string, Hint>(
  Object.entries({ ...POSITION_HINTS, ...HINTS, ...SERIES_OPTIONS, ...VIEW_OPTIONS }),
);

/** The label of an option's field, or else its name in plain words. */
export function labelOf(option: string): string {
  const question = OPTIONS.get(option)?.question;
  return question ? `“${question}”` : option.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** The text that stands for a value in its option's list. */
export function choiceOf(option: string, value: string): string | undefined {
  return OPTIONS.get(option)?.choices?.find(([key]) => key === value)?.[1];
}
