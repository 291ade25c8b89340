import { BadRows, emptyBatch } from './bad-rows.js';
import { DateReader } from './cells/dates.js';
import { findHeader } from './columns/header.js';
import type { ByteSource, PriceBatch, ReadOptions, SeriesContext } from './contract.js';
import { type Hindsight, withHindsight } from './hindsight.js';
import { withSavedOptions } from './options.js';
import { type Destination, ManySeries, OneSeries } from './prices/destinations.js';
import { PriceTable } from './prices/price-table.js';
import { scanTables } from './tables/scan.js';

async function readInto(
  destination: Destination,
  source: ByteSource,
  options: ReadOptions,
  hindsight: Hindsight,
): Promise<PriceBatch[]> {
  const dates = new DateReader(options.dateOrder, hindsight);
  let strays: BadRows | undefined;
  await scanTables(source, options, hindsight, (table, head) => {
    const header = findHeader(table, head);
    const rows = head.slice(header.above.length);
    if (rows.length === 0) return undefined;
    strays ??= new BadRows(options.onError, table.unit);
    return new PriceTable(table, header, rows, { options, dates, destination, strays });
  });
  if (strays === undefined) throw emptyBatch();
  const warnings = dates.finish();
  const batches = destination.finish(strays);
  for (const batch of batches) batch.warnings.push(...warnings);
  return batches;
}

/** Reads an upload for one series. From a file of many symbols it takes one, and never blends them. */
export async function readPrices(
  source: ByteSource,
  options: ReadOptions,
  series: SeriesContext,
): Promise<PriceBatch> {
  const [batch] = await withHindsight((hindsight) =>
    readInto(new OneSeries(series, options, hindsight), source, withSavedOptions(options, series), hindsight),
  );
  return batch;
}

/** Reads an upload of many symbols into a batch for each. */
export async function readPriceBook(
  source: ByteSource,
  options: ReadOptions,
  contextOf: (symbol: string) => Promise<SeriesContext>,
): Promise<PriceBatch[]> {
  return withHindsight((hindsight) =>
    readInto(new ManySeries(contextOf, options), source, options, hindsight),
  );
}
