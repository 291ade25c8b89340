// The commands that show and correct what a running service holds.
import type { Command } from 'commander';
import { count } from '../engine/wording.js';
import type { Reply } from '../library/local-client.js';
import type { AnyOperation } from '../service/operation.js';
import { OPERATIONS } from '../service/operations.js';
import { addExamples, addFlags, type Flags } from './flags.js';
import { printable } from './output/messages.js';
import { addFormatFlags, printReply, printWarnings } from './output/print.js';
import { table, type Column } from './output/table.js';
import { addServiceFlag, askService, serviceWarnings } from './remote.js';

type Change = Reply<'listChanges'>['changes'][number];

const unlessZero = (days: number): string => (days > 0 ? String(days) : '');

function whatOf({ kind, feed, undoes, options }: Change): string {
  if (undoes !== undefined) return `undo of ${undoes}`;
  return kind === 'options' ? options.join(', ') : feed ? `${kind} (feed)` : kind;
}

function undoOf({ undoable, undoneBy, blockedBy }: Change): string {
  return undoable
    ? 'possible'
    : undoneBy
      ? `done by ${undoneBy}`
      : blockedBy
        ? `after ${blockedBy}`
        : 'not kept';
}

const COLUMNS: Column<Change>[] = [
  ['Id', ({ id }) => id],
  ['<At', ({ at }) => `${at.slice(0, 16)}Z`],
  ['<Change', whatOf],
  ['<From', ({ from = '' }) => from],
  ['<To', ({ to = '' }) => to],
  ['Added', ({ addedDays }) => unlessZero(addedDays)],
  ['Replaced', ({ replacedDays }) => unlessZero(replacedDays)],
  ['Deleted', ({ deletedDays }) => unlessZero(deletedDays)],
  ['<Undo', undoOf],
];

function onSeries(command: Command, ...examples: string[]): Command {
  addServiceFlag(command);
  addExamples(command, ...examples);
  return command.argument('<symbol>', 'the series');
}

function withJson(command: Command): Command {
  return command.optionsGroup('Output:').option('--json', "The API's reply.");
}

function printOutcome(reply: { symbol: string; change?: string }, flags: Flags, done: string): Promise<void> {
  const outcome = reply.change === undefined ? 'nothing changed' : `${done} (change ${reply.change})`;
  return printReply(reply, flags, {}, () => printable(`${reply.symbol}: ${outcome}`));
}

export function defineChanges(command: Command): void {
  addFormatFlags(onSeries(command, 'volcast changes SPY'));
  command.action(async (symbol: string, flags: Flags) => {
    const reply = await askService(flags, 'listChanges', { symbol, limit: 10_000 });
    await printReply(reply, flags, OPERATIONS.listChanges as AnyOperation, ({ changes }) =>
      changes.length > 0 ? table(changes, COLUMNS) : 'No changes in the last 30 days.',
    );
  });
}

export function defineUndo(command: Command): void {
  withJson(onSeries(command, 'volcast undo SPY 12')).argument(
    '<id>',
    'the change, as `volcast changes` lists it',
  );
  command.action(async (symbol: string, id: string, flags: Flags) => {
    const reply = await askService(flags, 'undoChange', { symbol, id });
    const days = reply.addedDays + reply.replacedDays + reply.deletedDays;
    await printOutcome(reply, flags, `undid change ${id}${days > 0 ? `, on ${count(days, 'day')}` : ''}`);
  });
}

export function defineAdjust(command: Command): void {
  onSeries(
    command,
    'volcast adjust AAPL 2020-08-31 --split 4',
    'volcast adjust SPY 2024-03-15 --dividend 1.595',
  );
  const sizes = addFlags(command, 'One of:', OPERATIONS.addAdjustment.input, ['split', 'dividend', 'factor']);
  command.option('--remove', "Remove that date's adjustment; --factor names one of several.");
  withJson(command).argument('<date>', 'the first day at the new price level');
  command.action(async (symbol: string, date: string, flags: Flags) => {
    const reply = await askService(flags, flags.remove ? 'deleteAdjustment' : 'addAdjustment', {
      symbol,
      date,
      ...sizes(flags),
    });
    const done =
      'factor' in reply
        ? `prices before ${date} are multiplied by ${Number(Number(reply.factor).toPrecision(8))}`
        : `removed the adjustment of ${date}`;
    await printOutcome(reply, flags, done);
    printWarnings(serviceWarnings(reply));
  });
}

export function defineAcknowledge(command: Command): void {
  onSeries(command, 'volcast acknowledge AAPL 2017-08-02 --note "Earnings"');
  const fields = addFlags(command, 'The finding:', OPERATIONS.acknowledgeFinding.input, ['code', 'note']);
  command.option('--withdraw', 'Make it a warning again.');
  withJson(command).argument('<date>', 'the date of the finding');
  command.action(async (symbol: string, date: string, flags: Flags) => {
    const reply = await askService(flags, flags.withdraw ? 'reopenFinding' : 'acknowledgeFinding', {
      symbol,
      date,
      ...fields(flags),
    });
    await printOutcome(
      reply,
      flags,
      `${flags.withdraw ? 'reopened' : 'acknowledged'} ${reply.codes.join(', ')} of ${date}`,
    );
  });
}
