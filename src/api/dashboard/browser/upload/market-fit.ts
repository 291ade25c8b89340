import type { Receipt } from './reading.js';

const DAY_MS = 86_400_000;
/** About half of a market's trading days. */
const MOST_THIN_OF_ALL_DAYS = 0.35;

/** Whether most of a file's days are thin, as when the hours of a stock market are taken for those of currencies. */
export function fillsFewDays(receipt: Receipt): boolean {
  if (receipt.kind === 'daily') return false;
  return receipt.series.some(({ warnings, earliest, latest }) => {
    const thinDays = warnings.find(({ code }) => code === 'thin_day')?.count ?? 0;
    return (
      thinDays > (MOST_THIN_OF_ALL_DAYS * (Date.parse(latest.time) - Date.parse(earliest.time))) / DAY_MS
    );
  });
}
