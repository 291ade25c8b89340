// Numbers and dates as people read them. The page is in English, so its separators are too.
const MINUS = '−';
export const UNKNOWN = '–';

const withMinus = (text: string): string => text.replace(/^-/, /[1-9]/.test(text) ? MINUS : '');

/** By decimals. Making one takes far longer than using it, and the overview shows hundreds of numbers. */
const formats: Intl.NumberFormat[] = [];

export function fixed(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return withMinus((formats[decimals] ??= new Intl.NumberFormat('en', digits)).format(value));
}

export function significant(value: number | null, digits = 4): string {
  if (value === null) return UNKNOWN;
  if (value !== 0 && Math.abs(value) < 1e-4) return withMinus(value.toExponential(digits - 2));
  return Math.abs(value) >= 10 ** digits ? fixed(value) : fixed(value, decimalsFor(value, digits));
}

function decimalsFor(value: number, digits: number): number {
  return value === 0 ? 0 : Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value))));
}

/** 0.0183 is "1.83%". A small value gets more decimals, so that no risk is ever shown as 0.00%. */
export function percent(fraction: number, decimals = 2): string {
  const needed = Math.min(8, decimalsFor(100 * fraction, Math.min(decimals, 2)));
  return `${fixed(100 * fraction, Math.max(decimals, needed))}%`;
}

/** In whole percent. What is unlikely is not shown as impossible, nor what is likely as certain. */
export function share(fraction: number): string {
  if (fraction > 0 && fraction < 0.005) return '<1%';
  return fraction >= 0.995 && fraction < 1 ? '>99%' : percent(fraction, 0);
}

export function signedPercent(fraction: number, decimals = 2): string {
  const text = fixed(100 * fraction, decimals);
  return `${fraction > 0 && /[1-9]/.test(text) ? '+' : ''}${text}%`;
}

/** With no more digits than it has. */
export function plain(value: number): string {
  return withMinus(value.toLocaleString('en', { maximumSignificantDigits: 8 }));
}

export function exactPercent(fraction: number): string {
  return `${plain(100 * fraction)}%`;
}

export function amount(value: number): string {
  return Math.abs(value) >= 100 || Number.isInteger(value) ? fixed(value) : significant(value);
}

export const signedAmount = (value: number): string => `${value > 0 ? '+' : ''}${amount(value)}`;

export function pValue(value: number | null | undefined): string {
  if (value === null || value === undefined) return UNKNOWN;
  return value < 0.001 ? '<0.001' : value.toFixed(3);
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${fixed(number)} ${number === 1 ? noun : plural}`;
}

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** Dates are trading days, not instants, so they never pass through the reader's time zone. */
export const monthOf = (date: string): string => MONTHS[Number(date.slice(5, 7)) - 1];
export const dayAndMonth = (date: string): string => `${Number(date.slice(8, 10))}\u00a0${monthOf(date)}`;
export const day = (date: string): string => `${dayAndMonth(date)}\u00a0${date.slice(0, 4)}`;
export const utcTime = (time: string): string => `${day(time)}, ${time.slice(11, 16)} UTC`;

/** "likely_split" and "jumpSize" as "Likely split" and "Jump size". */
export function titleOf(code: string): string {
  const words = code.replaceAll('_', ' ').replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (c) => ` ${c.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
