import { withReturnEquation } from '../parts/returns/return-equation.js';
import { JUMP_UNIT_OPTION } from '../parts/fitting/window-scale.js';
import { fitHarCjn, type HarCjn } from './fit.js';
import { HarCjnProcess } from './process.js';

export const harCjn = withReturnEquation<HarCjn>({
  id: 'har-cjn',
  summary: 'Separate models of the continuous variation, the probability and size of jumps, and the night.',
  reference: 'Andersen, Bollerslev and Huang (2007); variants of Liao (2012)',
  needs: ['rv', 'continuous', 'jump'],
  minimumDays: 250,
  options: [
    {
      name: 'errors',
      type: 'string',
      summary:
        "Of the continuous part: GARCH(2,1)-t, or Liao's GARCH(1,1)-t. With homoskedastic, it and the jump sizes are " +
        'fitted by least squares.',
      default: 'garch21',
      choices: ['garch21', 'garch11', 'homoskedastic'],
    },
    {
      name: 'hazard',
      type: 'string',
      summary:
        "The ACH(1,1), which moves at each jump, or Liao's form, which moves daily with the days since the last.",
      default: 'ach',
      choices: ['ach', 'days-since-jump'],
    },
    { name: 'weekdays', type: 'boolean', summary: 'Adds the day of the week to the hazard.', default: false },
    {
      name: 'announcements',
      type: 'boolean',
      summary: "Adds the days until each of the series' announcements to the hazard.",
      default: false,
    },
    {
      name: 'jumpSizes',
      type: 'string',
      summary:
        'Sizes depend on the past continuous variation, or, as in Liao, on past sizes and durations as well.',
      default: 'continuous',
      choices: ['continuous', 'past-jumps'],
    },
    {
      name: 'night',
      type: 'string',
      summary:
        "The night depends on the day's continuous variation, or on that and its jumps by the sign of its return.",
      default: 'restricted',
      choices: ['restricted', 'unrestricted'],
    },
    JUMP_UNIT_OPTION,
  ],
  fit: fitHarCjn,
  start: (parameters, history) => new HarCjnProcess(parameters, history),
});
