import type { VNode } from 'preact';
import type { Reply, RiskResult } from '../client/replies.js';
import { amount, count, day, exactPercent, percent, UNKNOWN } from '../format.js';
import { Tile } from '../widgets/card.js';
import { sideOf, type Question } from './question.js';

interface Props {
  question: Question;
  forecast: Reply<'getForecast'>;
  risk?: RiskResult;
  /** No VaR is coming. */
  failed: boolean;
}

/** Simulation noise is named when it reaches the digits shown. */
const LEAST_NOISE = 0.00005;

export function Headline({ question, forecast, risk, failed }: Props): VNode {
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
        label={`Value at risk · ${horizon}-day, ${exactPercent(confidence)}`}
        value={risk ? percent(risk.var) : waiting}
        aside={money(risk?.varAmount)}
      >
        The chance that {holding} loses more than this {period} is {exactPercent(1 - confidence)}.{noise}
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
      </Tile>
      {jumpProbability !== undefined && (
        <Tile label="Chance of a jump" value={jumpProbability > 0.995 ? '>99%' : percent(jumpProbability, 0)}>
          Of at least one sudden move, up or down, within trading hours.
        </Tile>
      )}
    </div>
  );
}
