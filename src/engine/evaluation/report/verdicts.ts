import { count } from '../../wording.js';
import type {
  HorizonScores,
  LossName,
  ModelScores,
  RankedModel,
  Ranking,
  RiskScores,
  Verdict,
} from '../contract.js';
import { binomialTail } from '../statistics/binomial.js';
import { SIGNIFICANCE, type TestResult } from '../statistics/test-result.js';

const LIST = new Intl.ListFormat('en-GB');

function rejects(test: TestResult | null): test is TestResult {
  return test !== null && test.pValue < SIGNIFICANCE;
}

function pText({ pValue }: TestResult): string {
  return pValue < 0.001 ? 'p < 0.001' : `p = ${pValue.toFixed(3)}`;
}

function percent(confidence: number): string {
  return `${Number((100 * confidence).toPrecision(10))}%`;
}

/**
 * Kupiec's χ² distribution is a poor guide to low counts: it rejects 0 in 250 at 99%, which a right VaR gives 8% of the
 * time.
 */
function coverageFinding(risk: RiskScores, horizon: number): { rejected: boolean; finding: string } {
  const { exceptions, expectedExceptions, days, confidence, kupiec } = risk;
  if (!rejects(kupiec)) return { rejected: false, finding: 'coverage not rejected' };
  const tooMany = exceptions > expectedExceptions;
  const chanceOfSoFew = 1 - binomialTail(exceptions, days, 1 - confidence);
  if (horizon === 1 && !tooMany && chanceOfSoFew >= SIGNIFICANCE) {
    const reason = `Kupiec's ${pText(kupiec)}, but a right VaR has this few ${(100 * chanceOfSoFew).toFixed(0)}% of the time`;
    return { rejected: false, finding: `coverage not rejected (${reason})` };
  }
  return { rejected: true, finding: `coverage rejected (too ${tooMany ? 'many' : 'few'}, ${pText(kupiec)})` };
}

function coverageVerdict(risk: RiskScores, horizon: number): Pick<Verdict, 'level' | 'text'> {
  const { exceptions, expectedExceptions, days, trafficLight } = risk;
  const sample = count(days, horizon === 1 ? 'day' : 'overlapping period');
  const expected = Number(expectedExceptions.toFixed(expectedExceptions < 1 ? 2 : 1));
  const tally = `${count(exceptions, 'exception')} in ${sample}, ${expected} expected`;
  const tooMany = exceptions > expectedExceptions;
  const { rejected, finding } = coverageFinding(risk, horizon);
  const weak = expectedExceptions / horizon < 1;
  const text = `${tally}: ${finding}, ${trafficLight.zone}.${weak ? ' The sample is too short to prove much.' : ''}`;
  if (trafficLight.zone === 'red' || (rejected && tooMany)) return { level: 'fail', text };
  return { level: trafficLight.zone === 'amber' || rejected || weak ? 'caution' : 'pass', text };
}

function riskVerdicts(model: string, horizon: number, risk: RiskScores): Verdict[] {
  const { confidence, independence, acerbiSzekely } = risk;
  const about = { model, horizon, confidence };
  const subject = `${model}, ${horizon}-day ${percent(confidence)}`;
  const { level, text } = coverageVerdict(risk, horizon);
  const verdicts: Verdict[] = [{ topic: 'coverage', level, ...about, text: `${subject} VaR: ${text}` }];
  if (rejects(independence)) {
    const text = `${subject} VaR: exceptions are not independent of one another (${pText(independence)}).`;
    verdicts.push({ topic: 'clustering', level: 'caution', ...about, text });
  }
  if (rejects(acerbiSzekely)) {
    const text = `${subject} ES: tail losses were larger or more frequent than forecast (${pText(acerbiSzekely)}).`;
    verdicts.push({ topic: 'shortfall', level: 'fail', ...about, text });
  }
  return verdicts;
}

function densityVerdicts(model: string, { horizon, densities }: HorizonScores): Verdict[] {
  const test = densities.find(({ target }) => target === 'return')?.uniformity ?? null;
  if (!rejects(test)) return [];
  const text = `${model}, ${horizon}-day return density: its shape is rejected, as the PITs are not uniform (${pText(test)}).`;
  return [{ topic: 'density', level: 'caution', model, horizon, confidence: null, text }];
}

function fitVerdicts({ name, fits, failedFits, unconvergedFits, horizons }: ModelScores): Verdict[] {
  const failedForecasts = Math.max(...horizons.map((scores) => scores.failedForecasts));
  const sentences = [];
  if (failedFits + unconvergedFits > 0) {
    sentences.push(
      `Of ${count(fits, 'fit')}, ${failedFits} failed and ${unconvergedFits} did not converge; earlier parameters stood in where there were any.`,
    );
  }
  if (failedForecasts > 0) {
    sentences.push(`${count(failedForecasts, 'origin')} had no forecast; each counts as an exception.`);
  }
  if (sentences.length === 0) return [];
  const [level, text] = [
    failedForecasts > 0 ? 'fail' : 'caution',
    `${name}: ${sentences.join(' ')}`,
  ] as const;
  return [{ topic: 'fits', level, model: name, horizon: null, confidence: null, text }];
}

const LOSS_SUBJECTS: Partial<Record<LossName, string>> = {
  qlike: 'variance (QLIKE)',
  fz0: 'VaR and ES (FZ0)',
};

type Standing = 'close' | 'behind' | 'outdone';

/** A model leaves the confidence set by losing clearly to any other, which need not be the best. */
function standing({ inConfidenceSet, againstBest }: RankedModel): Standing {
  if (inConfidenceSet) return 'close';
  return rejects(againstBest) ? 'behind' : 'outdone';
}

function rankingVerdicts({ horizon, loss, confidence, models, unranked }: Ranking): Verdict[] {
  const subject = LOSS_SUBJECTS[loss];
  if (subject === undefined || models.length + unranked.length < 2) return [];
  const [best, ...rest] = models;
  const names = (wanted: Standing): string[] =>
    rest.filter((ranked) => standing(ranked) === wanted).map(({ model }) => model);
  const [close, behind, outdone] = [names('close'), names('behind'), names('outdone')];
  const order = models.map(({ model }) => model).join(', then ');
  const sentences = [
    `Best ${horizon}-day ${confidence ? `${percent(confidence)} ` : ''}${subject}: ${order}.`,
  ];
  if (rest.length > 0 && best.confidenceSetPValue === null) {
    sentences.push('The sample is too short to tell whether the differences are significant.');
  } else {
    if (close.length > 0) sentences.push(`The lead over ${LIST.format(close)} is not significant.`);
    if (behind.length > 0) sentences.push(`The lead over ${LIST.format(behind)} is significant.`);
    if (outdone.length > 0) {
      sentences.push(
        `The evidence against ${LIST.format(outdone)} is significant, but comes from another model than ${best.model}.`,
      );
    }
  }
  if (unranked.length > 0) sentences.push(`Not ranked, for lack of forecasts: ${LIST.format(unranked)}.`);
  return [
    { topic: 'ranking', level: 'note', model: best.model, horizon, confidence, text: sentences.join(' ') },
  ];
}

const TOPIC_ORDER: Verdict['topic'][] = ['coverage', 'ranking', 'fits', 'shortfall', 'clustering', 'density'];

/** Coverage and the ranking always get a verdict; the other tests get one when they find something. */
export function writeVerdicts(models: ModelScores[], rankings: Ranking[]): Verdict[] {
  const ofModels = models.flatMap((model) => [
    ...fitVerdicts(model),
    ...model.horizons.flatMap((scores) => [
      ...scores.risk.flatMap((risk) => riskVerdicts(model.name, scores.horizon, risk)),
      ...densityVerdicts(model.name, scores),
    ]),
  ]);
  return [...ofModels, ...rankings.flatMap(rankingVerdicts)].sort(
    (a, b) => TOPIC_ORDER.indexOf(a.topic) - TOPIC_ORDER.indexOf(b.topic),
  );
}
