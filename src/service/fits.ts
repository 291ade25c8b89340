import pMap from 'p-map';
import { Type, type Static } from 'typebox';
import { readDate } from '../engine/market/dates.js';
import { chooseModel, DEFAULT_MODEL } from '../engine/models/registry.js';
import {
  computationKey,
  readDocument,
  requireFit,
  stateOf,
  ownerOf,
  type StoredFit,
} from '../jobs/documents.js';
import { changedDataWarnings, dataStandings, type DataStanding } from '../jobs/provenance.js';
import type { FitRequest } from '../jobs/tasks/fit.js';
import { closed, dataStanding, date, nullable, symbol, warnings } from './fields.js';
import { fitCost } from './forecasts/cost.js';
import { startJob } from './job-list.js';
import { jobReply } from './jobs.js';
import { DEFAULT_WINDOW, fitFields, ignoredOptions, modelOptions } from './models.js';
import { defineOperation } from './operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from './paging.js';
import { freshnessOf, requireSeries } from './series/lookup.js';
import { pacer } from './turns.js';

const UNITS =
  'Parameters and likelihoods are for returns in percent, and so for variances in percent squared.';
const READS_AT_ONCE = 8;
const number = nullable(Type.Number());

export const fitPart = closed({
  name: Type.String(),
  parameters: Type.Array(closed({ name: Type.String(), value: Type.Number(), standardError: number })),
  logLikelihood: number,
  aic: number,
  bic: number,
  observations: Type.Integer(),
  converged: Type.Boolean(),
  diagnostics: Type.Array(closed({ name: Type.String(), statistic: Type.Number(), pValue: number })),
});

const fitReply = closed({
  id: Type.String(),
  symbol,
  model: Type.String(),
  options: modelOptions,
  from: date,
  asOf: date,
  days: Type.Integer(),
  window: Type.Integer(),
  converged: Type.Boolean(),
  engineVersion: Type.String(),
  ...dataStanding,
  units: Type.String(),
  parts: Type.Array(fitPart),
  warnings,
});

function replyOf(
  name: string,
  { id, window, engineVersion, fit }: StoredFit,
  standing: DataStanding,
): Static<typeof fitReply> {
  const { model, options, from, asOf, days, converged, parts, warnings } = fit;
  return {
    id,
    symbol: name,
    model,
    options,
    from,
    asOf,
    days,
    window,
    converged,
    engineVersion,
    ...standing,
    units: UNITS,
    parts,
    warnings: [
      ...ignoredOptions(model, window === DEFAULT_WINDOW ? {} : { window }),
      ...warnings,
      ...changedDataWarnings(standing, 'fit'),
    ],
  };
}

export const createFit = defineOperation({
  summary: 'Fits a model, as a job',
  access: 'write',
  input: closed({ symbol, ...fitFields }),
  output: jobReply,
  run: async (
    service,
    { symbol, model = DEFAULT_MODEL, options = {}, asOf, window = DEFAULT_WINDOW },
    { caller },
  ) => {
    const choice = chooseModel(model, options);
    const wanted = asOf === undefined ? Infinity : readDate(asOf, 'asOf');
    const record = await requireSeries(service, symbol);
    const through = Math.min(wanted, freshnessOf(record, Date.now()).through);
    const request: FitRequest = { symbol, seriesId: record.id, through, choice, window };
    return startJob(
      service,
      {
        id: `fit-${computationKey(stateOf(record, through), [choice, window])}`,
        kind: 'fit',
        subject: { kind: 'series', name: symbol },
        request,
        caller,
        cost: fitCost(request),
      },
      [choice.model],
    );
  },
});

export const getFit = defineOperation({
  summary: "Shows a fit's estimates, standard errors and diagnostics",
  access: 'read',
  input: closed({
    symbol,
    id: Type.String({ description: "The id of the fit, such as a forecast's fitId." }),
  }),
  output: fitReply,
  run: async (service, { symbol, id }) => {
    const record = await requireSeries(service, symbol);
    const stored = await requireFit(service.store, ownerOf(record), id);
    return replyOf(symbol, stored, await dataStandings(service.store, record)(stored.provenance));
  },
  table: ({ parts }) => ({
    columns: ['part', 'name', 'value', 'standardError', 'converged'],
    rows: parts.flatMap(({ name, parameters, converged }) =>
      parameters.map((estimate) => ({ part: name, ...estimate, converged })),
    ),
  }),
});

export const listFits = defineOperation({
  summary: "Lists a series' fits, the latest asOf first",
  access: 'read',
  input: closed({ symbol, ...paging }),
  output: closed({ fits: Type.Array(fitReply), nextCursor }),
  run: async (service, input, call) => {
    const [before, owner] = [readCursor(input), await requireSeries(service, input.symbol)];
    const [limit, pause] = [limitOf(input, call), pacer(call.caller)];
    const ids = await service.store.listDocuments(owner, 'fits', { before, reverse: true, limit: limit + 1 });
    const { rows, ...more } = pageOf(ids, limit, (id) => id);
    const standingOf = dataStandings(service.store, owner);
    const fits = await pMap(
      rows,
      async (id) => {
        await pause();
        const stored = await readDocument<StoredFit>(service.store, { owner, collection: 'fits', id });
        return stored && replyOf(input.symbol, stored, await standingOf(stored.provenance));
      },
      { concurrency: READS_AT_ONCE },
    );
    return { fits: fits.filter((fit) => fit !== undefined), ...more };
  },
  table: ({ fits }) => ({
    columns: ['id', 'model', 'from', 'asOf', 'days', 'window', 'converged', 'engineVersion'],
    rows: fits,
  }),
});
