import { count } from '../../wording.js';
import type { HorizonScores, LossName, ModelScores, Ranking, RiskScores, Verdict } from '../contract.js';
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

function coverageVerdict(risk: RiskScores, horizon: number): Pick<Verdict, 'level' | 'text'> {
  const { exceptions, expectedExceptions, days, kupiec, trafficLight } = risk;
  const sample = count(days, horizon === 1 ? 'day' : 'overlapping period');
  const expected = Number(expectedExceptions.toFixed(expectedExceptions < 1 ? 2 : 1));
  const tally = `${count(exceptions, 'exception')} in ${sample}, ${expected} expected`;
  const tooMany = exceptions > expectedExceptions;
  const finding = rejects(kupiec)
    ? `coverage rejected (too ${tooMany ? 'many' : 'few'}, ${pText(kupiec)})`
    : 'coverage not rejected';
  const weak = expectedExceptions / horizon < 1;
  const text = `${tally}: ${finding}, ${trafficLight.zone}.${weak ? ' The sample is too short to prove much.' : ''}`;
  if (trafficLight.zone === 'red' || (rejects(kupiec) && tooMany)) return { level: 'fail', text };
  return { level: trafficLight.zone === 'amber' || rejects(kupiec) || weak ? 'caution' : 'pass', text };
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

function rankingVerdicts({ horizon, loss, confidence, models, unranked }: Ranking): Verdict[] {
  const subject = LOSS_SUBJECTS[loss];
  if (subject === undefined || models.length + unranked.length < 2) return [];
  const [best, ...rest] = models;
  const names = (inSet: boolean): string[] =>
    rest.filter(({ inConfidenceSet }) => inConfidenceSet === inSet).map(({ model }) => model);
  const [close, behind] = [names(true), names(false)];
  const order = models.map(({ model }) => model).join(', then ');
  const sentences = [
    `Best ${horizon}-day ${confidence ? `${percent(confidence)} ` : ''}${subject}: ${order}.`,
  ];
  if (rest.length > 0 && best.confidenceSetPValue === null) {
    sentences.push('The sample is too short to tell whether the differences are significant.');
  } else {
    if (close.length > 0) sentences.push(`The lead over ${LIST.format(close)} is not significant.`);
    if (behind.length > 0) sentences.push(`The lead over ${LIST.format(behind)} is significant.`);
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
