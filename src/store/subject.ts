/** What a forecast is about, and what owns documents and logs in the store. */
export interface Subject {
  kind: 'series' | 'portfolio';
  /** The symbol of a series, or the name of a portfolio. */
  name: string;
}
