/** Replaces each half of a surrogate pair that stands alone, since UTF-8 and URLs cannot hold one. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\ufffd');
}

/** The start of a text, of at most that many UTF-16 code units. It never ends inside a code point. */
export function cut(text: string, length: number): string {
  const isInsidePair = (text.codePointAt(length - 1) ?? 0) > 0xffff;
  return text.slice(0, isInsidePair ? length - 1 : length);
}
