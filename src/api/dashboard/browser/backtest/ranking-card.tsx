import type { VNode } from 'preact';
import type { Backtest } from '../client/replies.js';
import { count, fixed, pValue, significant, UNKNOWN } from '../format.js';
import { adjust } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Segments } from '../widgets/fields.js';
import { Table } from '../widgets/table.js';
import type { Focus } from './focus.js';
import { ZoneBadge } from './traffic-light.js';

type Ranking = Backtest['rankings'][number];

const LOSSES: [Ranking['loss'], string, string][] = [
  ['fz0', 'VaR and ES', 'FZ0 loss'],
  ['quantileLoss', 'VaR', 'Quantile loss'],
  ['qlike', 'Variance', 'QLIKE'],
  ['logScore', 'Density', 'Minus log score'],
];

function standing({ rank, confidenceSetPValue, inConfidenceSet }: Ranking['models'][number]): string {
  if (rank === 1) return 'Best';
  if (confidenceSetPValue === null) return 'Too few days to tell';
  return inConfidenceSet ? 'Not significantly worse' : 'Significantly worse';
}

export function RankingCard({
  report,
  focus,
  loss,
}: {
  report: Backtest;
  focus: Focus;
  loss: string | null;
}): VNode | null {
  const { horizon, confidence } = focus;
  const available = LOSSES.flatMap(([name, subject, title]) => {
    const ranking = report.rankings.find(
      (each) =>
        each.loss === name && each.horizon === horizon && (each.confidence ?? confidence) === confidence,
    );
    return ranking ? [{ ranking, subject, title }] : [];
  });
  if (available.length === 0) return null;
  const { ranking, title } = available.find((each) => each.ranking.loss === loss) ?? available[0];
  const rows = ranking.models.map((ranked) => {
    const risk = report.models
      .find(({ name }) => name === ranked.model)
      ?.horizons.find((each) => each.horizon === horizon)
      ?.risk.find((each) => each.confidence === confidence);
    return [
      <>
        <span class="rank">{ranked.rank}</span>
        <button
          class="link"
          aria-pressed={ranked.model === focus.model}
          onClick={() => adjust({ tested: ranked.model })}
        >
          {ranked.model}
        </button>
      </>,
      significant(ranked.meanLoss),
      standing(ranked),
      pValue(ranked.rank === 1 ? null : ranked.confidenceSetPValue),
      risk ? `${fixed(risk.exceptions)} (${fixed(risk.expectedExceptions, 1)})` : UNKNOWN,
      risk ? <ZoneBadge zone={risk.trafficLight.zone} /> : UNKNOWN,
    ];
  });
  return (
    <Card
      title="The models ranked"
      about={`By mean loss over ${count(ranking.days, 'day')}; lower is better. The model confidence set tells a real lead from luck.`}
      tools={
        <Segments
          label="Rank by"
          value={ranking.loss}
          choices={available.map((each) => [each.ranking.loss, each.subject])}
          onChange={(next) => adjust({ loss: next })}
        />
      }
    >
      <Table
        label="The models ranked"
        columns={['Model', title, 'Standing', 'p-value', 'Exceptions (expected)', 'Zone']}
        rows={rows}
      />
      {ranking.unranked.length > 0 && (
        <p class="muted">Not ranked, for lack of forecasts: {ranking.unranked.join(', ')}.</p>
      )}
    </Card>
  );
}
