// The writes that correct a series. Each names only what it changes, so two of them never overwrite each other.
import { send } from './http.js';
import { seriesPath } from './paths.js';
import type { Reply } from './replies.js';

export function configure(symbol: string, options: object): Promise<Reply<'putSeries'>> {
  return send('PUT', seriesPath(symbol), options);
}

export function declare(symbol: string, date: string, size: object): Promise<Reply<'addAdjustment'>> {
  return send('POST', seriesPath(symbol, '/adjustments'), { date, ...size });
}

export function withdraw(symbol: string, date: string, factor?: number): Promise<Reply<'deleteAdjustment'>> {
  return send('DELETE', seriesPath(symbol, `/adjustments/${date}`, { factor }));
}

export function undo(symbol: string, change: string): Promise<Reply<'undoChange'>> {
  return send('POST', seriesPath(symbol, `/changes/${change}/undo`));
}

export function deleteRange(
  symbol: string,
  route: '/prices' | '/realized',
  range: { from: string; to: string },
): Promise<Reply<'deletePrices'>> {
  return send('DELETE', seriesPath(symbol, route, range));
}

export function acknowledge(
  symbol: string,
  finding: { code: string; date: string; note?: string },
): Promise<Reply<'acknowledgeFinding'>> {
  return send('POST', seriesPath(symbol, '/acknowledgements'), finding);
}

export function reopen(symbol: string, date: string, code: string): Promise<Reply<'reopenFinding'>> {
  return send('DELETE', seriesPath(symbol, `/acknowledgements/${date}`, { code }));
}
