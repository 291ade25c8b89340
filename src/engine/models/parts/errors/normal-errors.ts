import { LOG_ROOT_TWO_PI } from '../../../numerics/distributions/normal.js';
import type { ErrorFamily } from './error-family.js';

export const normalErrors: ErrorFamily = {
  parameters: [],
  start: [],
  fitted: () => ({ degreesOfFreedom: null }),
  evaluate(_, shocks, { byShock }) {
    let squares = 0;
    for (let t = 0; t < shocks.length; t++) {
      byShock[t] = -shocks[t];
      squares += shocks[t] * shocks[t];
    }
    return -shocks.length * LOG_ROOT_TWO_PI - squares / 2;
  },
};
