import type { Command } from 'commander';
import type { ModelDescription } from '../engine/models/fit.js';
import { DEFAULT_MODEL, describeModel, describeModels } from '../engine/models/registry.js';
import { listModels } from '../service/models.js';
import { addExamples, type Flags } from './flags.js';
import { addFormatFlags, printReply } from './output/print.js';
import { table, wrap } from './output/table.js';

function showModel({ id, summary, reference, needs, minimumDays, options }: ModelDescription): string {
  const lines = options.map(
    (option) =>
      `  --option ${option.name}=${option.choices?.join('|') ?? `<${option.type}>`}\n      ${option.summary}` +
      (option.default === undefined ? '' : ` (default: ${option.default})`),
  );
  return [
    `${id}: ${summary}`,
    `Source: ${reference}`,
    `Needs: ${needs.join(', ')}; ${minimumDays} days`,
    ...lines,
  ].join('\n');
}

function showAll(models: readonly ModelDescription[]): string {
  const list = table(models, [
    ['<Model', ({ id }) => (id === DEFAULT_MODEL ? `${id} (default)` : id)],
    ['<What it is', ({ summary }) => summary],
  ]);
  const lines = list.split('\n').map((line) => wrap(line, list.indexOf('What it is')));
  return `${lines.join('\n')}\n\n\`volcast models <id>\` shows a model's source, needs and options.`;
}

export function define(command: Command): void {
  command.argument('[id]', 'one model, to show in full');
  addFormatFlags(command);
  addExamples(command, 'volcast models', 'volcast models har-cjn');
  command.action((id: string | undefined, flags: Flags) => {
    const reply = {
      defaultModel: DEFAULT_MODEL,
      models: id === undefined ? describeModels() : [describeModel(id)],
    };
    return printReply(reply, flags, listModels, ({ models }) =>
      id === undefined ? showAll(models) : showModel(models[0]),
    );
  });
}
