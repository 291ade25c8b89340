// VaR, ES and their allocation to holdings and groups, for any model's scenarios.
import { type Holding, type Leg, netLegs } from './holdings.js';
import { opposite, profitDistribution, valueAtRisk } from './profit/distribution.js';
import type { Profit } from './profit/profit.js';
import type { Scenarios } from './scenarios.js';

/** Amounts are in the base currency, and positive for a loss. */
export interface TailRisk {
  varAmount: number;
  esAmount: number;
}

interface Share {
  exposure: number;
  standaloneVar: number;
  componentVar: number;
  componentEs: number;
}

export interface AllocatedRisk extends TailRisk {
  undiversifiedVarAmount: number;
  positions: (Share & { symbol: string; group?: string; incrementalVar: number })[];
  groups: (Share & { group: string })[];
}

// Working out the VaR without a row costs as much as the VaR itself. An approximation serves for a row whose own VaR
// is under this share of the book's, and for all but this many of the largest.
const SMALL_ROW = 0.1;
const MOST_EXACT_ROWS = 20;

const knownUnitVars = new WeakMap<Scenarios, Map<string, number>>();

/** VaR is in proportion to the exposure, so that of one unit is kept with the scenarios for the next book. */
function standaloneVar(scenarios: Scenarios, { exposure, legs }: Holding, tail: number): number {
  if (exposure === 0) return 0;
  const known = knownUnitVars.get(scenarios) ?? new Map<string, number>();
  const [size, key] = [Math.abs(exposure), `${tail} ${legs[0].term.key} ${legs.length} ${exposure > 0}`];
  const unit =
    known.get(key) ??
    valueAtRisk(
      scenarios,
      [{ legs: legs.map(({ term, amount }) => ({ term, amount: amount / size })) }],
      tail,
    );
  knownUnitVars.set(scenarios, known.set(key, unit));
  return size * unit;
}

function total<Field extends string>(rows: readonly Record<Field, number>[], field: Field): number {
  return rows.reduce((sum, row) => sum + row[field], 0);
}

/** The risk of some holdings under one horizon's scenarios. */
export class BookRisk {
  readonly profit: Profit;
  private readonly legs: Leg[];

  constructor(
    readonly scenarios: Scenarios,
    readonly holdings: readonly Holding[],
  ) {
    this.legs = netLegs(holdings);
    this.profit = profitDistribution(scenarios, this.legs);
  }

  tailRisk(confidence: number): TailRisk {
    const perUnit = this.profit.marginalRisk(1 - confidence);
    const sum = (values: Float64Array): number =>
      this.legs.reduce((all, { amount }, at) => all + amount * values[at], 0);
    return { varAmount: sum(perUnit.var), esAmount: sum(perUnit.es) };
  }

  /** Each holding's part of the VaR and the ES, by Euler's allocation. */
  components(confidence: number): Pick<Share, 'componentVar' | 'componentEs'>[] {
    const perUnit = this.profit.marginalRisk(1 - confidence);
    const places = new Map(this.legs.map(({ term }, at) => [term.key, at]));
    const component = (legs: readonly Leg[], values: Float64Array): number =>
      legs.reduce((sum, { term, amount }) => sum + amount * values[places.get(term.key) as number], 0);
    return this.holdings.map(({ legs }) => ({
      componentVar: component(legs, perUnit.var),
      componentEs: component(legs, perUnit.es),
    }));
  }

  allocate(confidence: number): AllocatedRisk {
    const { scenarios, holdings, profit } = this;
    const [tail, risk] = [1 - confidence, this.tailRisk(confidence)];
    const components = this.components(confidence);
    const alone = holdings.map((holding) => standaloneVar(scenarios, holding, tail));
    const large = Math.max(
      SMALL_ROW * Math.abs(risk.varAmount),
      alone.toSorted((a, b) => b - a)[MOST_EXACT_ROWS] ?? 0,
    );

    const positions = holdings.map(({ symbol, group, exposure, legs }, row) => {
      const quick = profit.varWithout(legs, tail);
      const without =
        quick.approximate && alone[row] > large
          ? valueAtRisk(scenarios, [{ legs: this.legs }, opposite(legs)], tail)
          : quick.var;
      return {
        symbol,
        ...(group !== undefined && { group }),
        exposure,
        standaloneVar: alone[row],
        ...components[row],
        incrementalVar: risk.varAmount - without,
      };
    });
    const groups = [...rowsByGroup(holdings)].map(([group, rows]) => {
      const own = rows.map((row) => positions[row]);
      return {
        group,
        exposure: total(own, 'exposure'),
        standaloneVar: valueAtRisk(
          scenarios,
          rows.map((row) => holdings[row]),
          tail,
        ),
        componentVar: total(own, 'componentVar'),
        componentEs: total(own, 'componentEs'),
      };
    });
    return { ...risk, undiversifiedVarAmount: total(positions, 'standaloneVar'), positions, groups };
  }
}

/** In the order in which the groups first come. A row without a group is in none. */
export function rowsByGroup(holdings: readonly Holding[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  holdings.forEach(({ group }, row) => {
    if (group !== undefined) (groups.get(group) ?? groups.set(group, []).get(group))?.push(row);
  });
  return groups;
}
