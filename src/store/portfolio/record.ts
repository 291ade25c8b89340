/** A stored portfolio. It has no `symbol`, which is how the store tells it from a series. */
export interface PortfolioRecord {
  /** Names one life of the portfolio: one made again under the same name has another id. */
  id: string;
  name: string;
  /** Every commit raises it. */
  version: number;
}
