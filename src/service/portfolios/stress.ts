import { Type, type Static } from 'typebox';
import { membersOf } from '../../engine/portfolio/portfolio.js';
import { valuationWarnings } from '../../engine/portfolio/valuation-warnings.js';
import { Problem } from '../../engine/problem.js';
import { advise, optionName, setOption } from '../../engine/remedy.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { digest } from '../../jobs/digest.js';
import {
  type StressAnswer,
  type StressJobRequest,
  stressKey,
  type StressQuestion,
} from '../../jobs/portfolio/stress.js';
import { queryOf } from '../../jobs/reference.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { subjectOf, subjectRevision } from '../../store/subject.js';
import { choice, closed, date, dateRange, optional, readDateRange, symbol, titled } from '../fields.js';
import { type Computation, obtainAnswer } from '../forecasts/obtain.js';
import { confidences, DEFAULTS } from '../forecasts/schemas.js';
import { type Call, defineOperation, Pending, type Table } from '../operation.js';
import type { Service } from '../service.js';
import { requirePortfolio } from './portfolios.js';
import { bookOf } from './risk.js';
import { bookFields, exposure, name, standingEnvelope, standingFields, tailFields } from './schemas.js';
import { type Standing, type StandingInput, standingOf, standingWarnings } from './standing.js';

/** Milliseconds of one core to read a member's whole history and check it. */
const MEMBER_COST_MS = 5;
const MOST_SHOCKS = 5000;
/** The others' answer to the shocks needs the inverse of the shocked series' covariance. */
const MOST_SHOCKS_ANSWERED = 200;

const profit = Type.Number({ description: 'In the base currency, negative for a loss.' });
const spells = Type.Array(titled('StressSpell', closed({ from: date, to: date, profit })));

const stressReply = closed({
  ...bookFields,
  ...standingEnvelope,
  ...optional({
    from: date,
    to: date,
    profit,
    positions: Type.Array(closed({ symbol, group: Type.Optional(Type.String()), exposure, profit })),
    groups: Type.Array(closed({ group: Type.String(), profit })),
    moves: Type.Array(closed({ symbol, return: Type.Number(), shocked: Type.Boolean() }), {
      description: "Each series' simple return under the shocks.",
    }),
    worstDays: spells,
    worstSpells: Type.Unsafe<Static<typeof spells>>({
      ...spells,
      description: 'Of 10 days each, not overlapping.',
    }),
    stressed: titled(
      'StressedRisk',
      closed(
        { from: date, to: date, confidence: Type.Number(), ...tailFields },
        'Historical simulation over the 250 days that give the highest VaR.',
      ),
    ),
  }),
});

async function stress(
  service: Service,
  input: StandingInput & { name: string; wait?: number },
  question: StressQuestion,
  call: Call,
): Promise<Static<typeof stressReply> | Pending> {
  const { name: _name, wait = DEFAULTS.wait, ...fields } = input;
  const shocked = question.kind === 'shocks' ? question.shocks.map(([each]) => each) : undefined;
  const makePlan = async (): Promise<Computation & { standing: Standing; owner: PortfolioRecord }> => {
    const owner = await requirePortfolio(service, input.name);
    const members = membersOf(owner, shocked);
    const standing = await standingOf(service, members, input);
    const [key, subject] = [stressKey(standing.state, owner, question), subjectOf(owner)];
    const result = {
      subject,
      resource: 'stress',
      query: shocked ? undefined : queryOf({ ...fields, options: {} }),
    };
    const request: StressJobRequest = {
      ...standing.reference,
      name: owner.name,
      revision: subjectRevision(owner),
      question,
      result,
    };
    const id = `forecast-${digest(key, JSON.stringify(result))}`;
    return {
      standing,
      owner,
      key,
      job: {
        id,
        kind: 'forecast',
        task: 'portfolioStress',
        subject,
        request,
        cost: MEMBER_COST_MS * members.length,
      },
    };
  };
  const obtained = await obtainAnswer<StressAnswer, Awaited<ReturnType<typeof makePlan>>>(service, makePlan, {
    ...call,
    waitSeconds: wait,
  });
  if (obtained instanceof Pending) return obtained;
  const { answer, plan } = obtained;
  const warnings = [
    ...standingWarnings(plan.standing, input, answer.asOf),
    ...answer.warnings,
    ...valuationWarnings(plan.owner, plan.standing.records, answer.asOf),
  ];
  return {
    ...bookOf(plan.owner),
    stale: plan.standing.stale,
    engineVersion: ENGINE_VERSION,
    ...answer,
    warnings,
  };
}

function stressTable({ positions, worstDays = [], worstSpells = [] }: Static<typeof stressReply>): Table {
  return positions
    ? { columns: ['symbol', 'group', 'exposure', 'profit'], rows: positions }
    : { columns: ['from', 'to', 'profit'], rows: [...worstDays, ...worstSpells] };
}

export const getPortfolioStress = defineOperation({
  summary:
    "The profit of today's positions under the returns of past days. Without dates, the worst days and spells",
  access: 'read',
  input: closed({
    name,
    ...dateRange,
    confidence: Type.Optional(
      Type.Unsafe<number>({ ...confidences.items, description: 'Of the stressed VaR; 0.99 by default.' }),
    ),
    ...standingFields,
  }),
  output: stressReply,
  run: (service, input, call) => {
    const { from, to, confidence = DEFAULTS.confidence[0] } = input;
    if ((from === undefined) !== (to === undefined)) {
      const message = advise`Give both ${optionName('from')} and ${optionName('to')} to replay a spell, or neither to find the worst.`;
      throw new Problem('invalid', 'invalid_range', message);
    }
    return stress(
      service,
      input,
      from === undefined ? { kind: 'worst', confidence } : { kind: 'spell', ...readDateRange(input) },
      call,
    );
  },
  table: stressTable,
});

export const shockPortfolio = defineOperation({
  summary: "The profit of today's positions under shocks to some series. Nothing is stored",
  access: 'read',
  input: closed({
    name,
    shocks: Type.Record(Type.String(), Type.Number({ exclusiveMinimum: -1, maximum: 100 }), {
      minProperties: 1,
      maxProperties: MOST_SHOCKS,
      description:
        'Simple returns by symbol: write a fall of 10% as {"SPY": -0.1}. The series need not be held.',
    }),
    others: Type.Optional(
      choice(
        ['expected', 'fixed'],
        'Whether the other series move as expected given the shocks, or not at all.',
      ),
    ),
    ...standingFields,
  }),
  output: stressReply,
  run: (service, input, call) => {
    const { others = 'expected' } = input;
    const shocks = Object.entries(input.shocks).sort(([a], [b]) => (a < b ? -1 : 1));
    if (others === 'expected' && shocks.length > MOST_SHOCKS_ANSWERED) {
      const message = advise`The other series can answer at most ${MOST_SHOCKS_ANSWERED} shocks. Give fewer, or ${setOption('others', 'fixed')}.`;
      throw new Problem('invalid', 'request_too_large', message);
    }
    return stress(service, input, { kind: 'shocks', shocks, others }, call);
  },
  table: stressTable,
});
