/** The API lists only the models of a series. A test holds this list to the engine's. */
export const PORTFOLIO_CATALOGUE = {
  defaultModel: 'auto',
  models: ['auto', 'historical', 'filtered-historical', 'ewma', 'dcc'].map((id) => ({ id })),
};
