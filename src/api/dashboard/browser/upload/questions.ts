// The API's read options, as questions.
import type { Choices } from '../widgets/fields.js';

export interface Hint {
  question: string;
  /** Undefined where every kind of file takes it. */
  only?: 'intraday' | 'daily';
  choices?: Choices;
  example?: string;
}

export const HINTS: Record<string, Hint> = {
  timezone: { question: 'Time zone of the file', example: 'America/New_York' },
  dateOrder: {
    question: 'Order of the dates',
    choices: [
      ['dmy', 'Day first: 31/12/2024'],
      ['mdy', 'Month first: 12/31/2024'],
      ['ymd', 'Year first: 2024/12/31'],
    ],
  },
  decimal: {
    question: 'Decimal mark',
    choices: [
      ['point', 'Point: 1,234.5'],
      ['comma', 'Comma: 1.234,5'],
    ],
  },
  units: {
    question: 'Units of returns',
    only: 'daily',
    choices: [
      ['decimal', 'Decimal: 0.01 is 1%'],
      ['percent', 'Percent: 1 is 1%'],
    ],
  },
  returns: {
    question: 'Kind of returns',
    only: 'daily',
    choices: [
      ['simple', 'Simple: the change over the last price'],
      ['log', 'Logarithmic'],
    ],
  },
  firstDate: { question: 'First date, for rows without dates', only: 'daily', example: '2020-01-02' },
  barLabel: {
    question: "A bar's time is its",
    choices: [
      ['start', 'Start'],
      ['end', 'End'],
    ],
  },
  barMinutes: { question: 'Minutes in a bar', only: 'intraday', example: '5' },
  timeColumn: { question: 'Column of times' },
  priceColumn: { question: 'Column of prices' },
  symbolColumn: { question: 'Column of symbols' },
  fileSymbol: { question: 'Symbol to take from the file' },
  encoding: { question: 'Text encoding', example: 'windows-1252' },
  onError: {
    question: 'Bad rows',
    choices: [
      ['reject', 'Refuse the file'],
      ['skip', 'Leave them out'],
    ],
  },
};
