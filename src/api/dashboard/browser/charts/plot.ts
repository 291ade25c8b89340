// What a page says about a chart. Only this folder knows the library that draws it.

/** Each names a CSS variable, so a chart follows the theme. */
export type Colour = 'blue' | 'orange' | 'green' | 'loss' | 'ink' | 'grey';

export type Values = readonly (number | null)[];

export interface Layer {
  /** In the legend. */
  label?: string;
  kind: 'line' | 'dashes' | 'area' | 'bars' | 'dots' | 'diamonds';
  colour: Colour;
  values: Values;
  /** An area's lower edge; 0 by default. */
  base?: Values;
  /** Of an area or of bars. */
  opacity?: number;
}

/** A labelled vertical line. */
export interface Mark {
  x: number;
  label: string;
  colour: Colour;
  /** Of the line, on which the label stands. */
  side: 'left' | 'right';
  /** Tints the chart on this side of the line. */
  tint?: 'left' | 'right';
}

export interface Axis {
  /** With the unit. */
  title: string;
  /** Of a tick. An axis without it has no ticks. */
  format?: (value: number) => string;
  range?: [number, number];
}

export interface Readout {
  title: string;
  rows: { label: string; value: string; colour?: Colour }[];
}

export interface Plot {
  /** Trading days, which are spaced evenly and can be zoomed, or ascending numbers. */
  x: { dates: readonly string[] } | (Axis & { values: readonly number[] });
  /** Its range always takes in 0. */
  y: Axis;
  /** From the back to the front. */
  layers: Layer[];
  marks?: Mark[];
  readout: (index: number) => Readout;
}
