import type { VNode } from 'preact';
import { count, fixed, pValue, titleOf } from '../format.js';
import { Card, Facts } from '../widgets/card.js';
import { Icon } from '../widgets/icon.js';
import type { RiskScores } from './focus.js';

type Light = RiskScores['trafficLight'];

export const ZONE_LEVELS = { green: 'pass', amber: 'caution', red: 'fail' } as const;

export function ZoneBadge({ zone }: Pick<Light, 'zone'>): VNode {
  return (
    <span class={`badge ${ZONE_LEVELS[zone]}`}>
      <Icon name={ZONE_LEVELS[zone]} /> {titleOf(zone)}
    </span>
  );
}

/** The count of exceptions on a scale of the three zones. Each count takes one unit of it. */
export function Gauge({ title, light }: { title: string; light: Light }): VNode {
  const { zone, days, exceptions, amberFrom, redFrom } = light;
  const end = Math.max(Math.ceil(1.3 * redFrom), exceptions + 1);
  const width = (units: number): string => `${(100 * units) / end}%`;
  const between = (from: number, to: number): string => (from === to ? `${from}` : `${from}–${to}`);
  return (
    <div class="gauge">
      <p>
        <span>
          <strong>{title}:</strong> {count(exceptions, 'exception')} in {fixed(days)}
        </span>
        <ZoneBadge zone={zone} />
      </p>
      <div class="gauge-scale">
        <span class="pass" style={{ width: width(amberFrom) }}>
          {between(0, amberFrom - 1)}
        </span>
        {redFrom > amberFrom && (
          <span class="caution" style={{ width: width(redFrom - amberFrom) }}>
            {between(amberFrom, redFrom - 1)}
          </span>
        )}
        <span class="fail" style={{ width: width(end - redFrom) }}>
          {redFrom}+
        </span>
        <i style={{ left: width(exceptions + 0.5) }} />
      </div>
    </div>
  );
}

export function TrafficLightCard({ risk, horizon }: { risk: RiskScores; horizon: number }): VNode {
  return (
    <Card
      title="Traffic light"
      about="The Basel test. Amber has too many exceptions to be likely by chance, and red all but rules chance out."
    >
      <Gauge title={horizon === 1 ? 'All days' : 'Periods that do not overlap'} light={risk.trafficLight} />
      {risk.recentTrafficLight && <Gauge title="The latest days" light={risk.recentTrafficLight} />}
      <Facts
        facts={{
          'Right number (Kupiec)': pValue(risk.kupiec?.pValue),
          'No clusters (Christoffersen)': pValue(risk.independence?.pValue),
          'Shortfall (Acerbi–Székely)': pValue(risk.acerbiSzekely?.pValue),
        }}
      />
      <p class="footnote">These are p-values: one under 0.05 speaks against the model.</p>
    </Card>
  );
}
