/** The past dates that resemble a date: whole weeks back, as earnings, expiries and policy meetings keep their weekday. */
export const QUARTERS_BACK: readonly { days: number; weight: number }[] = [
  { days: 91, weight: 1 / 6 },
  { days: 182, weight: 1 / 6 },
  { days: 273, weight: 1 / 6 },
  { days: 364, weight: 2 / 6 },
  { days: 728, weight: 1 / 6 },
];
