import type { History } from '../../realized/history.js';
import type { Ewma } from './ewma.js';
import { Filter } from './filter.js';
import type { AutoParameters, Equations } from './parameters.js';
import { forecastAverage, type MarketState } from './return-terms.js';
import { MARKET_TERMS, weigh } from './terms.js';

/** A filter that also applies a fit's weights after each day, since the return's scale averages past forecasts. */
export class FittedFilter extends Filter {
  readonly state: MarketState = { variance: NaN, smoothed: NaN, year: NaN, typical: NaN, trend: 0 };
  /** The weights in force. */
  equations: Equations;
  private forecasts: Ewma;

  constructor(
    history: History,
    private readonly parameters: AutoParameters,
  ) {
    super(history, parameters.scale);
    this.equations = parameters;
    this.forecasts = forecastAverage(parameters.scale.start);
    this.updateState();
  }

  override observe(row: number): boolean {
    if (!super.observe(row)) return false;
    if (this.breakRow === row) {
      this.forecasts = forecastAverage(this.averages.total25.value);
      if (row >= this.parameters.days) this.equations = this.parameters.pooled;
    }
    this.updateState();
    return true;
  }

  private updateState(): void {
    const { averages, state, forecasts } = this;
    const { constant, weights } = this.equations.variance;
    this.writeMarketTerms();
    state.variance =
      averages.total25.value * Math.exp(constant + weigh(weights, this.terms, 0, 0, MARKET_TERMS.length));
    forecasts.add(state.variance);
    state.smoothed = forecasts.value;
    state.year = averages.total250.value;
    state.typical = averages.typicalYears;
    state.trend = averages.shock10.value;
  }
}
