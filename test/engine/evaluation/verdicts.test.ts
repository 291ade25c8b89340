import { bootstrapsFor, rankModels } from '../../../src/engine/evaluation/report/ranking.js';
import { scoreRisk } from '../../../src/engine/evaluation/report/risk-scores.js';
import { writeVerdicts } from '../../../src/engine/evaluation/report/verdicts.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';

test('a lead is not called significant when only another model has shown one', () => {
  const random = new Random(1);
  const noise = Float64Array.from({ length: 500 }, () => 3 * random.normal());
  const steady = noise.map(() => 0.1 * random.normal());
  const entries = [
    { model: 'erratic', losses: noise.map((value) => value - mean(noise) - 0.05) },
    { model: 'steady', losses: steady },
    { model: 'shadow', losses: steady.map((loss) => loss + 0.02 + 0.01 * random.normal()) },
    { model: 'poor', losses: steady.map((loss) => loss + 1 + 0.01 * random.normal()) },
  ];
  const ranking = rankModels({ horizon: 1, loss: 'qlike', confidence: null }, entries, bootstrapsFor(1, 0))!;
  expect(ranking.models[2].againstBest!.pValue).toBeGreaterThan(0.5);
  expect(writeVerdicts([], [ranking])[0].text).toMatch(
    /over steady is not significant\. The lead over poor is significant\. The evidence against shadow .* another model than erratic/,
  );
});

// 0.99²⁵⁰ is 8.1%, and 0.99⁵⁰⁰ is 0.7%.
test.each([
  [250, 'pass', /not rejected \(Kupiec's p = 0\.025, but a right VaR has this few 8% of the time\)/],
  [500, 'caution', /coverage rejected \(too few/],
])('no exception in %d days is a %s', (days, level, text) => {
  const risk = scoreRisk(new Array(days).fill({ valueAtRisk: 0.02, shortfall: 0.03, result: 0 }), 0.99, 1);
  const horizons = [{ horizon: 1, failedForecasts: 0, densities: [], risk: [risk] }];
  const [verdict] = writeVerdicts(
    [{ name: 'model', failedFits: 0, unconvergedFits: 0, horizons } as any],
    [],
  );
  expect(verdict).toMatchObject({ level, text: expect.stringMatching(text) });
});
