// Whether a column of returns is simple or logarithmic. The two differ by r²/2, which is 3 points on a 22% crash.
import type { Warning } from '../../engine/problem.js';
import type { DayTable } from '../../engine/realized/day.js';
import { advise, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { ReturnKind } from '../contract.js';

export const RETURN_FIELDS = ['return', 'intradayReturn', 'overnightReturn'] as const;

/** A return further than this from both readings of its closes spans a payout, a split or a missing row. */
const MOST_ERROR = 2e-4;

/** The returns, times `scale`, against the closes: undefined unless most agree, and then the kind if one fits better. */
export function compareWithCloses(
  { close, return: returns }: DayTable,
  scale = 1,
): { kind?: ReturnKind } | undefined {
  const squares = { simple: 0, log: 0 };
  let [compared, agreeing] = [0, 0];
  for (let row = 1; row < close.length; row++) {
    const ratio = close[row] / close[row - 1];
    const [simple, log] = [scale * returns[row] - (ratio - 1), scale * returns[row] - Math.log(ratio)];
    if (Number.isNaN(simple) || ratio === 1) continue;
    compared++;
    if (
      Math.min(Math.abs(simple), Math.abs(log)) >
      Math.min(MOST_ERROR, Math.abs(ratio - 1) / 2) + Math.abs(ratio - 1) / 100
    )
      continue;
    agreeing++;
    squares.simple += simple ** 2;
    squares.log += log ** 2;
  }
  if (agreeing * 2 <= compared) return undefined;
  if (squares.simple * 1.5 < squares.log) return { kind: 'simple' };
  return squares.log * 1.5 < squares.simple ? { kind: 'log' } : {};
}

/** The user's word counts first, then the closes, then the column's name or its vendor's custom. */
export function settleReturnKind(
  days: DayTable,
  column: string,
  given: ReturnKind | undefined,
  named: ReturnKind | undefined,
): { kind: ReturnKind; warning?: Warning } {
  const shown = compareWithCloses(days)?.kind;
  if (given && shown && given !== shown) {
    const message = advise`${quote(column)} was read as ${given} returns, but the closes beside it show ${shown} ones. Unless the closes are wrong, ${setOption('returns', shown)}.`;
    return { kind: given, warning: { code: 'doubtful_returns', ...message } };
  }
  const kind = given ?? shown ?? named;
  if (kind) return { kind };
  const message = advise`${quote(column)} was read as log returns. If it holds price changes as a share of the last price, ${setOption('returns', 'simple')}; to confirm log returns, ${setOption('returns', 'log')}.`;
  return { kind: 'log', warning: { code: 'returns_assumed', ...message } };
}
