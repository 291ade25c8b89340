// The backtest that the form asks for, as the URL holds it.
import type { Subject } from '../client/subject.js';
import { readQuestion, sideOf } from '../series/question.js';

/** Supervisors judge VaR at 99% and expected shortfall at 97.5%, so both are always tested. */
const USUAL_CONFIDENCES = [0.99, 0.975];

export interface Settings {
  /** None means the default model and the usual benchmarks. */
  models: string[];
  horizons: number[];
  confidence: number;
  side: string;
  drift: string;
  scheme: string;
  refitEvery: string;
  window: string;
  from: string;
  to: string;
  missing?: string;
}

/** In the URL, where an empty list would leave the setting out. */
export const NO_MODELS = 'usual';

/** What the form has not been told, it takes from the forecast that the reader came from. */
export function readSettings(query: URLSearchParams, defaultModel: string): Settings {
  const question = readQuestion(query);
  const { model = defaultModel } = question;
  return {
    models:
      query
        .get('models')
        ?.split(',')
        .filter((id) => id !== NO_MODELS) ?? (model === defaultModel ? [] : [model, defaultModel]),
    horizons: query.get('horizons')?.split(',').map(Number) ?? [question.horizon],
    confidence: question.confidence,
    side: query.get('side') ?? sideOf(question),
    drift: question.drift ?? 'fitted',
    scheme: query.get('scheme') ?? 'rolling',
    refitEvery: query.get('refitEvery') ?? '21',
    window: query.get('window') ?? '',
    from: query.get('from') ?? '',
    to: query.get('to') ?? '',
    missing: query.get('missing') ?? undefined,
  };
}

export function requestOf(settings: Settings, kind: Subject['kind']): object {
  const { models, horizons, confidence, side, drift, scheme, refitEvery, window, from, to, missing } =
    settings;
  return {
    models: models.length > 0 ? models : undefined,
    horizons,
    confidences: [...new Set([confidence, ...USUAL_CONFIDENCES])].filter(Number.isFinite),
    scheme,
    refitEvery: Number(refitEvery),
    window: window ? Number(window) : undefined,
    from: from || undefined,
    to: to || undefined,
    // The report page does not show the densities of variance, and they take most of the time.
    ...(kind === 'series' ? { side, drift, varianceDensities: false } : { missing }),
  };
}
