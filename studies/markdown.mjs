/** A Markdown table, padded as Prettier pads it. The first `labels` columns align left, and the others right. */
export function table(headings, rows, labels = 1) {
  const lines = [headings, ...rows].map((cells) => cells.map(String));
  const widths = headings.map((_, column) => Math.max(3, ...lines.map((cells) => cells[column].length)));
  const rule = widths.map((width, column) => (column < labels ? '-' : ':').padStart(width, '-'));
  const pad = (cell, column) =>
    column < labels ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [lines[0], rule, ...lines.slice(1)].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}

/** With its sign, unless it rounds to zero. */
export function signed(value, digits) {
  const size = Math.abs(value).toFixed(digits);
  if (Number(size) === 0) return size;
  return `${value < 0 ? '−' : '+'}${size}`;
}

export function percent(share, digits = 1) {
  return `${(100 * share).toFixed(digits)}%`;
}

/** How far a value lies above its benchmark, as a signed percentage. */
export function change(value, benchmark) {
  return `${signed(100 * (value / benchmark - 1), 1)}%`;
}

export function whole(value) {
  return value.toLocaleString('en-US');
}
