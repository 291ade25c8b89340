// A validation report as one HTML file, which needs nothing outside itself.
import { level } from '../../engine/figures.js';
import { count } from '../../engine/wording.js';
import type { Contents } from './contents.js';
import { dataSection, modelSection, warningTable } from './inputs.js';
import { type Content, facts, grade, Markup, markup } from './markup.js';
import {
  benchmarkSection,
  exceptionSection,
  isUnderReview,
  journalSection,
  riskOf,
  VERDICT_LEVELS,
  testSection,
  verdictSection,
} from './results.js';
import { REPORT_POLICY, STYLE } from './style.js';

const minuteOf = (time: string): string => `${time.slice(0, 10)} ${time.slice(11, 16)} UTC`;

function alerts({ backtest, portfolio }: Contents): Content {
  const alert = (lead: string, text: string): Markup => markup`<p class="alert"><b>${lead}</b> ${text}</p>\n`;
  const { dataChanged, version } = backtest;
  return [
    dataChanged &&
      alert(
        'The data has changed since this backtest.',
        'Its results are those of the days as they were then. Run it again before you rely on them.',
      ),
    dataChanged === undefined &&
      alert(
        'The data may have changed since this backtest.',
        'An earlier release made it, which kept no record of its days.',
      ),
    portfolio &&
      version !== undefined &&
      version !== portfolio.version &&
      alert(
        'The portfolio has changed since this backtest.',
        `The results are those of version ${version}, and it is now at version ${portfolio.version}.`,
      ),
  ];
}

/** A green zone speaks of one test alone, so the summary counts the others too. */
function tally(contents: Contents): Content {
  const own = contents.backtest.verdicts.filter((verdict) => isUnderReview(verdict, contents));
  const found = VERDICT_LEVELS.filter((word) => own.some((verdict) => verdict.level === word));
  return found.map(
    (word, at) =>
      markup`${at > 0 && ', '}${own.filter((verdict) => verdict.level === word).length} ${grade(word)}`,
  );
}

function unitsOf({ backtest, portfolio, series }: Contents): string {
  if (!portfolio)
    return `Log returns in percent${series[0].options.returns === 'open-to-close' ? ', from open to close' : ''}`;
  return backtest.version === portfolio.version
    ? `Amounts in ${portfolio.baseCurrency}`
    : 'Amounts in the base currency of the version tested';
}

function summary(contents: Contents): Content {
  const { backtest, focus, portfolio } = contents;
  const { settings } = backtest;
  const risk = riskOf(contents);
  const recent = risk?.recentTrafficLight;
  const held = portfolio ? "the portfolio's positions, as if held throughout" : `a ${settings.side} position`;
  return facts([
    ['Under review', `${focus.model}: ${focus.horizon}-day ${level(focus.confidence)} VaR and ES of ${held}`],
    ['Forecasts made', `From ${settings.from} to ${settings.to}`],
    [
      'Result',
      risk &&
        markup`${count(risk.exceptions, 'exception')} in ${count(risk.days, 'forecast')}, ${risk.expectedExceptions.toFixed(1)} expected: zone ${grade(risk.trafficLight.zone)}`,
    ],
    [
      `The last ${count(recent?.days ?? 0, 'day')}`,
      recent && markup`${count(recent.exceptions, 'exception')}: zone ${grade(recent.zone)}`,
    ],
    ['Verdicts', tally(contents)],
    ['Units', `${unitsOf(contents)}; a loss is positive`],
    [
      'Backtest',
      `${backtest.id}, run ${minuteOf(backtest.createdAt)} by volcast's engine ${backtest.engineVersion}`,
    ],
    ['Its data', backtest.dataChanged === false && 'Unchanged since then'],
    ['Report written', minuteOf(contents.writtenAt)],
  ]);
}

function warningSection({ backtest }: Contents): Content {
  const warnings = backtest.warnings.filter(({ code }) => code !== 'data_changed');
  return warnings.length > 0 && markup`<h2>Warnings</h2>${warningTable(warnings)}`;
}

const SECTIONS = [
  alerts,
  summary,
  verdictSection,
  warningSection,
  modelSection,
  testSection,
  exceptionSection,
  benchmarkSection,
  journalSection,
  dataSection,
];

export function writeReport(contents: Contents): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Validation report: ${contents.name}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>Validation report: <bdi>${contents.name}</bdi></h1>
${SECTIONS.map((section) => section(contents))}
</body>
</html>
`.source;
}
