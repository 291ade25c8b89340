import type { RiskResult } from '../../engine/forecast/contract.js';
import { formatDate, readDate } from '../../engine/market/dates.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import type { Answer } from '../../jobs/forecast-request.js';
import type { Question } from '../../jobs/questions.js';
import { historyThrough, loadSeries } from '../../store/series/history.js';
import { historyVersion, type SeriesRecord } from '../../store/series/record.js';
import { obtainAnswer } from '../forecasts/obtain.js';
import { type Plan, planForecast, settingsOf } from '../forecasts/plan.js';
import { Pending } from '../operation.js';
import { freshnessOf, requireSeries } from '../series/lookup.js';
import type { Service } from '../service.js';
import { takeSlice } from '../turns.js';
import { JOURNAL_CONFIDENCES, type JournalSource } from './source.js';

export function seriesSource(service: Service, record: SeriesRecord): JournalSource {
  const { symbol } = record;
  const { through } = freshnessOf(record, Date.now());
  const question: Question = {
    route: 'journal',
    ...settingsOf({ symbol }),
    confidences: JOURNAL_CONFIDENCES,
    drift: 'fitted',
  };
  return {
    record,
    series: [record],
    through,
    basis: `${through}.${historyVersion(record, through)}`,
    warnings: [],

    forecast: async (date, call) => {
      const input = { symbol, ...(date < through && { asOf: formatDate(date) }) };
      const obtained = await obtainAnswer<Answer<RiskResult>, Plan>(
        service,
        async () => planForecast(service, await requireSeries(service, symbol), input, question),
        { ...call, waitSeconds: call.waitLeft() },
      );
      if (obtained instanceof Pending) return obtained;
      const { results, ...answer } = obtained.answer;
      const issued = {
        ...answer,
        model: obtained.plan.request.choice.model,
        engineVersion: ENGINE_VERSION,
        dataVersion: obtained.plan.record.dataVersion,
        results: results.slice(0, JOURNAL_CONFIDENCES.length),
        shortResults: results.slice(JOURNAL_CONFIDENCES.length),
      };
      return { issued };
    },

    outcomes: async (entries, { caller }) => {
      await takeSlice(caller);
      const { days } = historyThrough(await loadSeries(service.store, symbol), through);
      return entries.map(({ forDate, results, shortResults = results }) => {
        const outcome = days.return[days.date.lastIndexOf(readDate(forDate, 'forDate'))];
        if (!Number.isFinite(outcome)) return null;
        return {
          return: outcome,
          exception: -outcome > results[0].var,
          shortException: outcome > shortResults[0].var,
        };
      });
    },
  };
}
