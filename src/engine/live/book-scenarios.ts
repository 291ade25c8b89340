// The members' joint scenarios of the last close, revised for the rest of the day and for the next one.
import { clamp } from '../numerics/statistics.js';
import { spreadsOf, type WeightedScenarios } from '../portfolio/scenarios.js';
import type { Outlook } from './outlook.js';

/** A member at one moment of its portfolio's day. */
export interface MemberNow {
  outlook: Outlook;
  /** Its log return since the portfolio's last close. */
  move: number;
  /** Whether any price of it is known since that close. */
  seen: boolean;
  /** Its own trading days in the portfolio's day, those of them that are still to begin, and those in the next one. */
  days: { today: number; unopened: number; next: number };
}

/** Today's return counts in the correlations for at most this many of the member's standard deviations. */
const MOST_DEVIATIONS = 5;

function restScale({ outlook: { restOfDay, nextDay }, days }: MemberNow): number {
  return Math.sqrt(restOfDay.scale ** 2 + days.unopened * nextDay.scale ** 2);
}

function joined(...parts: ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** What each method gives shares memory with what it gave before, so it must be used before the next call. */
export class LiveScenarios {
  private readonly halves: { seen: boolean; column: Float64Array }[] = [];
  private longer: Float64Array[] | undefined;

  constructor(readonly atOpen: WeightedScenarios) {}

  /**
   * A member without a price since the close has its whole day ahead, and shares only the part s that is left of the
   * others' days. Its correlations with them are then ρ√s. So the rows come twice, with the weights 1 − s and s, and
   * the members that have moved on are 0 in the first half.
   */
  restOfDay(members: readonly MemberNow[]): WeightedScenarios {
    const { atOpen } = this;
    const marginals = atOpen.marginals.map((marginal, at) => {
      const member = members[at];
      const scale = member.seen && marginal.scale > 0 ? restScale(member) : marginal.scale;
      return member.seen ? { ...marginal, mean: member.outlook.restOfDay.mean, scale } : marginal;
    });
    const moving = members.filter(({ seen }, at) => seen && marginals[at].scale > 0);
    if (moving.length === 0 || members.every(({ seen }) => seen)) return { ...atOpen, marginals };

    const left = moving.reduce((total, { outlook }) => total + 1 - outlook.elapsed, 0) / moving.length;
    const share = clamp(left, 1e-6, 1);
    const returns = members.map(({ seen }, at) => {
      const column = atOpen.returns[at];
      if (this.halves[at]?.seen !== seen)
        this.halves[at] = { seen, column: joined(seen ? new Float64Array(column.length) : column, column) };
      return this.halves[at].column;
    });
    const weights = joined(
      ...[1 - share, share].map((part) => atOpen.weights.map((weight) => part * weight)),
    );
    const spreads = atOpen.spreads.map((spread, at) => spread * (members[at].seen ? Math.sqrt(share) : 1));
    return { ...atOpen, returns, weights, spreads, marginals };
  }

  /**
   * Once a day is over, it is the newest row, and each older one takes the weight of the one before it. While the share
   * e of it has passed for every member, the weights have moved that share of the way, and its row is return/√e.
   */
  nextDay(members: readonly MemberNow[]): WeightedScenarios {
    const { atOpen } = this;
    const marginals = atOpen.marginals.map((marginal, at) => {
      const { outlook, days } = members[at];
      const scale = marginal.scale > 0 ? outlook.nextDay.scale * Math.sqrt(Math.max(1, days.next)) : 0;
      return { ...marginal, scale };
    });
    const passed = members.map(({ outlook: { elapsed, atOpen }, seen, days }) => {
      if (days.today === 0 || atOpen.scale === 0) return 1;
      return seen ? clamp((days.today - days.unopened - 1 + elapsed) / days.today, 0, 1) : 0;
    });
    const least = Math.min(...passed);
    let { returns, weights, spreads } = atOpen;
    if (least > 0) {
      const rows = weights.length;
      returns = this.longer ??= atOpen.returns.map((column) => joined(column, [0]));
      returns.forEach((column, at) => {
        const most = MOST_DEVIATIONS * atOpen.spreads[at];
        column[rows] = clamp(members[at].move / Math.sqrt(passed[at]), -most, most);
      });
      const shifted = joined([0], weights);
      weights = joined(weights, [0]).map((weight, row) => weight + least * (shifted[row] - weight));
      spreads = spreadsOf(returns, weights);
    }
    const volatilityGaps = atOpen.volatilityGaps?.map((gap, at) => {
      const { today, next } = members[at].days;
      const perDay = Math.sqrt(Math.max(1, today) / Math.max(1, next));
      const change =
        (perDay * marginals[at].scale * atOpen.spreads[at]) / (atOpen.marginals[at].scale * spreads[at]);
      return change > 0 ? gap + Math.log(change) : gap;
    });
    return { kind: 'weighted', returns, weights, spreads, marginals, volatilityGaps };
  }
}
