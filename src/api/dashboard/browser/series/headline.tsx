import type { VNode } from 'preact';
import type { Reply, RiskResult } from '../client/replies.js';
import { amount, count, day, exactPercent, percent, share, UNKNOWN } from '../format.js';
import { Tile } from '../widgets/card.js';
import { sideOf, type Question } from './question.js';

interface Props {
  question: Question;
  openToClose: boolean;
  forecast: Reply<'getForecast'>;
  risk?: RiskResult;
  /** No VaR is coming. */
  failed: boolean;
}

/** Simulation noise is named when it reaches the digits shown. */
const LEAST_NOISE = 0.00005;

/** A large log return is far from the share of value lost: 161% takes 80% of a long position, and 400% of a short one. */
function shareOfValue(loss: number | undefined, question: Question): string {
  if (loss === undefined) return '';
  const lost = sideOf(question) === 'long' ? -Math.expm1(-loss) : Math.expm1(loss);
  return percent(lost) === percent(loss) ? '' : ` The VaR comes to ${percent(lost)} of the position's value.`;
}

export function Headline({ question, openToClose, forecast, risk, failed }: Props): VNode {
  const { horizon, confidence, position } = question;
  const [{ annualizedVolatility, volatility, jumpProbability, endDate }] = forecast.results;
  const period =
    horizon === 1 ? `on ${day(forecast.forDate)}` : `from ${day(forecast.forDate)} to ${day(endDate)}`;
  const holding = `a ${sideOf(question)} position${position ? ` of ${amount(Math.abs(position))}` : ''}`;
  const waiting = failed ? UNKNOWN : <span class="spinner" role="status" aria-label="Computing" />;
  const money = (value?: number): string | undefined => (value === undefined ? undefined : amount(value));
  const noise =
    risk && risk.monteCarloError >= LEAST_NOISE ? ` Simulation error ±${percent(risk.monteCarloError)}.` : '';
  return (
    <div class="tiles">
      <Tile
        label={`Value at risk · ${horizon}-day${Number.isNaN(confidence) ? '' : `, ${exactPercent(confidence)}`}${openToClose ? ', open to close' : ''}`}
        value={risk ? percent(risk.var) : waiting}
        aside={money(risk?.varAmount)}
      >
        {!failed &&
          `The chance that ${holding} loses more than this ${period} is ${exactPercent(1 - confidence)}.`}
        {shareOfValue(risk?.var, question)}
        {noise}
      </Tile>
      <Tile
        label="Expected shortfall"
        value={risk ? percent(risk.es) : waiting}
        aside={money(risk?.esAmount)}
      >
        The average loss when it does go beyond the VaR. Both percentages are log returns.
      </Tile>
      <Tile label="Forecast volatility" value={percent(annualizedVolatility, 1)} aside="a year">
        That is {percent(volatility)} over {horizon === 1 ? 'the day' : `the ${count(horizon, 'day')}`}.
        {openToClose && ' Moves overnight are left out of all these figures.'}
      </Tile>
      {jumpProbability !== undefined && (
        <Tile label="Chance of a jump" value={jumpProbability === 1 ? '>99%' : share(jumpProbability)}>
          Of at least one sudden move, up or down, within trading hours.
        </Tile>
      )}
    </div>
  );
}
