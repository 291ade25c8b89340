// Numbers for people, on the command line and in reports. What is not known is an empty text.
type Known = number | null | undefined;

export function figure(value: Known, digits = 4): string {
  if (value === null || value === undefined) return '';
  const size = Math.abs(value);
  if (size !== 0 && size < 1e-4) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

/** Two decimals, and more where a quiet series needs them. */
export function percent(value: Known): string {
  if (value === null || value === undefined) return '';
  return `${value !== 0 && Math.abs(value) < 0.001 ? figure(100 * value, 2) : (100 * value).toFixed(2)}%`;
}

/** In whole percent. What is unlikely is not shown as impossible, nor what is likely as certain. */
export function share(part: Known, whole = 1): string {
  if (part === null || part === undefined || whole === 0) return '';
  const fraction = part / whole;
  if (fraction > 0 && fraction < 0.005) return '<1%';
  return fraction >= 0.995 && fraction < 1 ? '>99%' : `${(100 * fraction).toFixed(0)}%`;
}

/** A probability that was asked for: 97.5%. */
export function level(value: number): string {
  return `${Number((100 * value).toPrecision(12))}%`;
}

export function amount(value: Known): string {
  if (value === null || value === undefined) return '';
  if (Math.abs(value) < 100 && !Number.isInteger(value)) return figure(value);
  return value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function pValue(value: Known): string {
  if (value === null || value === undefined) return '';
  return value < 0.001 ? '<0.001' : value.toFixed(3);
}
