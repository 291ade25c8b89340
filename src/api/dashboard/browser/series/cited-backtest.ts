// Which backtest speaks for the VaR on show.
import type { Reply } from '../client/replies.js';
import { sideOf, type Question } from './question.js';

type Summary = Reply<'listBacktests'>['backtests'][number];
type Fitted = Pick<Reply<'getFit'>, 'model' | 'options' | 'window'>;

/**
 * Only an out-of-sample test of this very model, horizon, confidence and side does, on its window or an expanding
 * one. Of those that reach furthest, the last one run is taken, as the others may be of prices corrected since.
 */
export function citedBacktest(
  backtests: readonly Summary[],
  question: Question,
  fit: Fitted,
): { backtest: Summary; contestant: string } | undefined {
  const { horizon, confidence } = question;
  return backtests
    .filter(
      ({ settings }) =>
        settings.scheme !== 'in-sample' &&
        (settings.scheme === 'expanding' || settings.window === fit.window) &&
        settings.side === sideOf(question) &&
        settings.drift === (question.drift ?? 'fitted') &&
        (settings.cumulative || horizon === 1) &&
        settings.horizons.includes(horizon) &&
        settings.confidences.includes(confidence),
    )
    .sort((a, b) => b.settings.to.localeCompare(a.settings.to) || b.createdAt.localeCompare(a.createdAt))
    .flatMap((backtest) =>
      backtest.settings.models
        .filter(
          ({ model, options }) =>
            model === fit.model && JSON.stringify(options) === JSON.stringify(fit.options),
        )
        .map(({ name }) => ({ backtest, contestant: name })),
    )
    .at(0);
}
