import type { VNode } from 'preact';
import type { Backtest } from '../client/replies.js';
import { count, exactPercent, fixed, percent, titleOf } from '../format.js';
import { Tile } from '../widgets/card.js';
import type { Focus, RiskScores } from './focus.js';
import { ZONE_LEVELS } from './traffic-light.js';

const ZONE_MEANINGS = {
  green: 'No more exceptions than chance explains.',
  amber: 'More exceptions than chance readily explains: the VaR may be too low.',
  red: 'Far too many exceptions: the VaR is too low.',
};

export function Summary({
  report,
  focus,
  risk,
}: {
  report: Backtest;
  focus: Focus;
  risk: RiskScores;
}): VNode {
  const { model, horizon, confidence } = focus;
  const { zone } = risk.trafficLight;
  const overlaps = horizon > 1 && report.settings.cumulative;
  const ranked =
    report.rankings.find(
      (each) => each.loss === 'fz0' && each.horizon === horizon && each.confidence === confidence,
    )?.models ?? [];
  const rank = ranked.find((each) => each.model === model)?.rank;
  return (
    <div class="tiles">
      <Tile
        label={`Exceptions · ${model}, ${horizon}-day ${exactPercent(confidence)} VaR`}
        value={fixed(risk.exceptions)}
        aside={`in ${count(risk.days, overlaps ? 'overlapping period' : 'day')}`}
      >
        Losses went beyond the VaR {percent(risk.exceptionRate, 1)} of the time. A right VaR would give about{' '}
        {fixed(risk.expectedExceptions, 1)} exceptions.
      </Tile>
      <Tile label="Basel zone" value={<b class={`toned ${ZONE_LEVELS[zone]}`}>{titleOf(zone)}</b>}>
        {ZONE_MEANINGS[zone]}
        {horizon > 1 && ` It is judged on ${count(risk.trafficLight.days, 'period')} that do not overlap.`}
      </Tile>
      {rank !== undefined && ranked.length > 1 && (
        <Tile label="Rank" value={rank} aside={`of ${ranked.length}`}>
          By how well VaR and expected shortfall were forecast.
        </Tile>
      )}
    </div>
  );
}
