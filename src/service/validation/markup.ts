// HTML in which whatever is not itself Markup is escaped, so that users' text stays text.
import { wellFormed } from '../../engine/text.js';

export class Markup {
  constructor(readonly source: string) {}
}

/** Nothing is written for false, null and undefined. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return wellFormed(String(content)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.map((text, at) => text + sourceOf(values[at])).join(''));
}

/** A heading, and how a row fills it. A heading that starts with `<` is aligned left. */
export type Column<Row> = [heading: string, cell: (row: Row) => Content];

/** An empty cell shows a dash, so that it is not read as a zero. */
export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): Content {
  const aligned = columns.map(([heading]) => !heading.startsWith('<') && markup` class="number"`);
  const head = columns.map(([heading], at) => markup`<th${aligned[at]}>${heading.replace(/^</, '')}</th>`);
  const cells = (row: Row): Markup[] =>
    columns.map(([, cell], at) => markup`<td${aligned[at]}>${new Markup(sourceOf(cell(row)) || '–')}</td>`);
  const body = rows.map((row) => markup`<tr>${cells(row)}</tr>\n`);
  return (
    rows.length > 0 &&
    markup`<div class="table"><table><thead><tr>${head}</tr></thead>\n<tbody>${body}</tbody></table></div>\n`
  );
}

/** A fact without a value is left out. */
export function facts(pairs: readonly [name: string, value: Content][]): Markup {
  const known = pairs.filter(([, value]) => sourceOf(value) !== '');
  return markup`<dl>${known.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>\n`)}</dl>\n`;
}

export function note(...text: Content[]): Markup {
  return markup`<p class="note">${text}</p>\n`;
}

/** A level, a zone or a severity. The word says it all, so that a print in black and white loses nothing. */
export function grade(word: string): Markup {
  return markup`<b class="grade ${word}">${word}</b>`;
}

export function unbroken(text: string): Markup {
  return markup`<span class="unbroken">${text}</span>`;
}
