/** The four models of Liao (2012), sections 2.2 to 2.5. The last two have jumps. */
export const LIAO_MODELS = [
  { model: 'arma' },
  { model: 'log-har' },
  { model: 'har-cj', options: { unit: 1 } },
  {
    model: 'har-cjn',
    options: { errors: 'garch11', hazard: 'days-since-jump', jumpSizes: 'past-jumps', unit: 1 },
  },
];

/** The paper's five-step VaR is that of the fifth day's return alone (section 3.1). */
export const LIAO_STEPS = { horizons: [1, 5], cumulative: false, paths: 100 };
