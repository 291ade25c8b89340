import { formatDate } from '../../engine/market/dates.js';
import { membersOf } from '../../engine/portfolio/portfolio.js';
import { digest } from '../../jobs/digest.js';
import { Journal, type PortfolioResult } from '../../store/journal.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { subjectOf } from '../../store/subject.js';
import { Pending } from '../operation.js';
import { bookWarnings, evaluate } from '../portfolios/evaluate.js';
import { obtainScenarios } from '../portfolios/scenarios.js';
import { standingOf } from '../portfolios/standing.js';
import { runRead } from '../series/writes.js';
import type { Service } from '../service.js';
import { JOURNAL_CONFIDENCES, type JournalSource } from './source.js';

/** Entries are kept for good, so each has only this many of the positions and of the groups. */
const MOST_ROWS = 50;

/** The rows with the largest parts in the VaR, in the order in which they came. */
function largest<Row extends { componentVar: number }>(rows: Row[]): Row[] {
  const kept = new Set(
    rows.toSorted((a, b) => Math.abs(b.componentVar) - Math.abs(a.componentVar)).slice(0, MOST_ROWS),
  );
  return rows.filter((row) => kept.has(row));
}

function shortened(result: PortfolioResult): PortfolioResult {
  return { ...result, positions: largest(result.positions), groups: largest(result.groups) };
}

export async function portfolioSource(service: Service, record: PortfolioRecord): Promise<JournalSource> {
  const members = membersOf(record);
  const { reference, state, warnings, records } = await standingOf(service, members, {});
  const held = new Set(members.flatMap(({ symbol, held }) => (held ? symbol : [])));
  return {
    record,
    series: records.filter(({ symbol }) => held.has(symbol)),
    through: reference.through,
    basis: String(state.version),
    version: record.version,
    warnings,

    forecast: async (date, call, heldAt) => {
      const earlier = heldAt && (await new Journal(service.store, record).book(heldAt));
      const { baseCurrency, positions, cash, rates } = earlier?.portfolio ?? record;
      const portfolio = { baseCurrency, positions, cash, rates };
      const input = { ...(date < reference.through && { asOf: formatDate(date) }), wait: call.waitLeft() };
      const result = { subject: subjectOf(record), resource: 'journal' };
      const obtained = await obtainScenarios(service, membersOf(portfolio), input, result, call);
      if (obtained instanceof Pending) return obtained;
      const { set, horizons, size, envelope } = obtained;
      const valuation = { set, horizons, portfolio, confidences: JOURNAL_CONFIDENCES };
      const work = size * JOURNAL_CONFIDENCES.length;
      const {
        results,
        warnings: ofValuation = [],
        ...exposures
      } = await evaluate(service, 'portfolioRisk', valuation, work, call);
      const book = { portfolio, symbols: set.symbols, closes: set.closes };
      const { asOf, forDate, model, engineVersion } = envelope;
      const issued = {
        forDate,
        asOf,
        model,
        engineVersion,
        dataVersion: records.reduce((total, { dataVersion }) => total + dataVersion, 0),
        version: earlier ? heldAt.version : record.version,
        baseCurrency,
        ...exposures,
        warnings: [...bookWarnings(obtained, portfolio), ...ofValuation].filter(
          ({ code }) => code !== 'as_of_moved',
        ),
        results: results.map(shortened),
        omittedPositions: Math.max(0, results[0].positions.length - MOST_ROWS),
        book: `${forDate} ${digest(JSON.stringify(book))}`,
      };
      return { issued, book };
    },

    outcomes: async (entries, call) => {
      const days = entries.map(({ asOf, forDate, book }) => ({ asOf, forDate, book }));
      const profits = await runRead(
        service,
        'bookedProfits',
        { record, days, through: reference.through },
        call,
      );
      return entries.map(({ results, grossExposure }, at) => {
        const profit = profits[at];
        if (typeof profit !== 'number') return profit;
        const exception = -profit > (results[0] as PortfolioResult).varAmount;
        return { return: profit / (grossExposure || 1), exception, profit };
      });
    },
  };
}
