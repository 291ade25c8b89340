import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { asApiError, getAll, type ApiError } from '../client/http.js';
import type { Reply } from '../client/replies.js';
import { access } from '../client/session.js';
import { useResource } from '../client/use-resource.js';
import { useObservable } from '../observable.js';
import { go, link, useTitle } from '../shell/location.js';
import { Icon } from '../widgets/icon.js';
import { Loading } from '../widgets/loaded.js';
import { Failure, ReadOnlyNotice } from '../widgets/notice.js';
import { chosenFile } from './dropped-file.js';
import { firstReading } from './first-reading.js';
import type { Reading } from './reading.js';
import { Review } from './review.js';

const EXAMPLES = [
  [
    'Intraday prices',
    'Bars, trades or quotes, as your vendor exports them. They give the best forecasts.',
    'time,price\n2024-03-15 09:35,510.12',
  ],
  [
    'Many symbols',
    'One file with a column of symbols. Each becomes a series of its own.',
    'symbol,time,close\nSPY,2024-03-15 09:35,510.12',
  ],
  [
    'Daily rows',
    'Closes, returns or realized measures, if you hold no intraday prices.',
    'date,close\n2024-03-15,509.83',
  ],
];

function DropZone({ onFile }: { onFile: (file: File | undefined) => void }): VNode {
  return (
    <>
      <label class="drop-zone">
        <Icon name="upload" />
        <strong>Drop a file of prices here</strong>
        <span class="muted">CSV, JSON, Excel or Parquet, plain or gzipped</span>
        <span class="button primary">Choose a file</span>
        <input type="file" class="unseen" onChange={(event) => onFile(event.currentTarget.files?.[0])} />
      </label>
      <div class="examples">
        {EXAMPLES.map(([title, about, sample]) => (
          <section>
            <h2>{title}</h2>
            <p class="muted">{about}</p>
            <pre>{sample}</pre>
          </section>
        ))}
      </div>
    </>
  );
}

function FileReview({ file, symbol }: { file: File; symbol?: string }): VNode {
  const [found, setFound] = useState<{ file: File; existing: Set<string>; reading: Reading }>();
  const [error, setError] = useState<ApiError>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const study = async (): Promise<void> => {
      const { series } = await getAll<Reply<'listSeries'>>('/v1/series', 'series', signal);
      const existing = new Set(series.map((each) => each.symbol));
      setFound({ file, existing, reading: await firstReading({ file, existing, signal }, symbol) });
    };
    setError(undefined);
    study().catch((cause: unknown) => signal.aborted || setError(asApiError(cause)));
    return () => controller.abort();
  }, [file]);
  if (error) return <Failure error={error} retry={() => chosenFile.set(undefined)} />;
  if (found?.file !== file) return <Loading label={`Reading ${file.name}`} height={260} />;
  return <Review file={file} held={found.existing} first={found.reading} />;
}

/** `isFirst` when it stands in for the overview of an empty service. */
export function UploadPage({ symbol, isFirst = false }: { symbol?: string; isFirst?: boolean }): VNode {
  const file = useObservable(chosenFile);
  const granted = useObservable(access);
  const mayWrite = granted === 'write';
  // Any reply tells whether a key is needed, and what it may do, before a file is sent.
  useResource('/v1/models');
  useTitle('Add prices');
  useEffect(() => (isFirst ? undefined : () => chosenFile.set(undefined)), []);
  // The review has a URL of its own, or the first series to arrive would replace it with the overview.
  const choose = (chosen: File | undefined): void => {
    if (isFirst) go(link(['add']));
    chosenFile.set(chosen);
  };
  return (
    <div class="stack upload">
      <header class="page-head">
        <h1>
          {isFirst
            ? mayWrite
              ? 'From a file of prices to tomorrow’s risk'
              : 'Overview'
            : `Add prices${symbol ? ` to ${symbol}` : ''}`}
        </h1>
        <p class="muted">
          {isFirst && 'This service holds no series yet. '}
          {mayWrite && 'You will see how the file was understood before anything is stored.'}
        </p>
      </header>
      {granted === 'read' && <ReadOnlyNotice action="add prices" />}
      {mayWrite &&
        (file && !isFirst ? <FileReview file={file} symbol={symbol} /> : <DropZone onFile={choose} />)}
    </div>
  );
}
