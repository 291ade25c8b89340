import type { Command } from 'commander';
import type { FitPart } from '../engine/models/fit.js';
import { count } from '../engine/wording.js';
import { createFit, getFit } from '../service/fits.js';
import { printable } from './output/messages.js';
import { figure, pValue, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

function showPart({
  name,
  parameters,
  logLikelihood,
  aic,
  bic,
  observations,
  converged,
  diagnostics,
}: FitPart): string {
  const scores =
    logLikelihood === null
      ? ''
      : `, log-likelihood ${logLikelihood.toFixed(2)}, AIC ${aic?.toFixed(2)}, BIC ${bic?.toFixed(2)}`;
  const estimates = table(parameters, [
    ['<Parameter', (row) => row.name],
    ['Estimate', (row) => figure(row.value)],
    ['Standard error', (row) => figure(row.standardError, 3)],
  ]);
  const tests = diagnostics.map(
    (test) =>
      `\n${test.name}: ${figure(test.statistic)}${test.pValue === null ? '' : ` (p ${pValue(test.pValue)})`}`,
  );
  return `${name}: ${count(observations, 'observation')}${scores}${converged ? '' : ', NOT CONVERGED'}\n${estimates}${tests.join('')}`;
}

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: createFit,
    answeredBy: () => getFit,
    examples: [
      'volcast fit prices.csv --calendar XNYS --model har-cjn',
      'volcast fit prices.csv --calendar XNYS --model garch --option errors=normal --window 500',
    ],
    ask: (series, options) => series.fit(options),
    show: ({ symbol, model, from, asOf, days, units, parts }) =>
      [
        `${printable(symbol)}: ${model} on ${count(days, 'day')}, ${from} to ${asOf}\n${units}`,
        ...parts.map(showPart),
      ].join('\n\n'),
  });
}
