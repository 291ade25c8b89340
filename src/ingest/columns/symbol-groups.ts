import { roleOf, splitQualifiedName } from './names.js';
import type { Column } from './sample.js';

function group(labelled: [symbol: string, column: Column][]): Map<string, Column[]> {
  const groups = new Map<string, Column[]>();
  for (const [symbol, column] of labelled) {
    if (!groups.get(symbol)?.push(column)) groups.set(symbol, [column]);
  }
  return groups;
}

/** The columns of a wide table by the symbol that a header row of its own gives each. */
export function groupBySymbolRow(columns: Column[], symbols: string[]): Map<string, Column[]> {
  return group(columns.map((column) => [symbols[column.index] ?? '', column]));
}

/** The columns of a wide table by the symbol in their names, each with the role that the rest of its name gives. */
export function groupByQualifiedNames(
  columns: Column[],
  isField?: (field: string) => boolean,
): Map<string, Column[]> {
  return group(
    columns.flatMap((column): [string, Column][] => {
      const split = column.role === undefined ? splitQualifiedName(column.name, isField) : undefined;
      const isSymbol = split && !/^(prev|pre|previous|adj|avg)$/i.test(split.symbol);
      return isSymbol ? [[split.symbol, { ...column, role: roleOf(split.field), field: split.field }]] : [];
    }),
  );
}
