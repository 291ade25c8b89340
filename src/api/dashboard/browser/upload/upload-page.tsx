import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { asApiError, checkReadable, type ApiError } from '../client/http.js';
import type { Reply } from '../client/replies.js';
import { access } from '../client/session.js';
import { useResource } from '../client/use-resource.js';
import { count } from '../format.js';
import { useObservable } from '../observable.js';
import { useTitle } from '../shell/location.js';
import { Icon } from '../widgets/icon.js';
import { Loading } from '../widgets/loaded.js';
import { Failure, Notice, ReadOnlyNotice } from '../widgets/notice.js';
import { chooseFiles, chosenFiles, dismissFile } from './dropped-file.js';
import { firstReading } from './first-reading.js';
import type { Reading } from './reading.js';
import { Review } from './review.js';
import { StoredCard } from './stored-card.js';
import { outcomes } from './storing.js';

const EXAMPLES = [
  [
    'Intraday prices',
    'Bars, trades or quotes, as your vendor exports them. They give the best forecasts.',
    'time,price\n2024-03-15 09:35,510.12',
  ],
  [
    'Many symbols',
    'Intraday or daily, with a column of symbols or a column for each. Each becomes a series.',
    'symbol,time,close\nSPY,2024-03-15 09:35,510.12',
  ],
  [
    'Daily rows',
    'Closes, returns or realized measures, if you hold no intraday prices.',
    'date,close\n2024-03-15,509.83',
  ],
];

function DropZone(): VNode {
  return (
    <>
      <label class="drop-zone">
        <Icon name="upload" />
        <strong>Drop a file of prices here</strong>
        <span class="muted">CSV, JSON, Excel or Parquet, plain or gzipped</span>
        <span class="button primary">Choose a file</span>
        <input
          type="file"
          multiple
          class="unseen"
          onChange={(event) => chooseFiles(event.currentTarget.files)}
        />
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
  const [found, setFound] = useState<{ file: File; reading?: Reading; error?: ApiError }>();
  // A file that was still being stored when this one came can add to the series held.
  const storedFiles = useObservable(outcomes).length;
  const held = useResource<Reply<'listSeries'>>('/v1/series', {
    list: 'series',
    version: String(storedFiles),
  });
  const existing = held.data && new Set(held.data.series.map((each) => each.symbol));
  useEffect(() => {
    if (!existing) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    firstReading({ file, existing, signal }, symbol)
      .catch((cause: unknown) => checkReadable(file).then(() => Promise.reject(asApiError(cause))))
      .then(
        (reading) => signal.aborted || setFound({ file, reading }),
        (cause: unknown) => signal.aborted || setFound({ file, error: asApiError(cause) }),
      );
    return () => controller.abort();
  }, [file, !existing]);
  const { reading, error = held.error } = found?.file === file ? found : {};
  if (error) {
    return (
      <>
        <Failure error={error} />
        <div class="actions">
          <button onClick={() => dismissFile(file)}>Choose another file</button>
        </div>
      </>
    );
  }
  if (!reading || !existing) return <Loading label={`Reading ${file.name}`} height={260} />;
  return <Review file={file} existing={existing} first={reading} />;
}

/** `isFirst` when it stands in for the overview of an empty service. */
export function UploadPage({ symbol, isFirst = false }: { symbol?: string; isFirst?: boolean }): VNode {
  const [files, ended, granted] = [
    useObservable(chosenFiles),
    useObservable(outcomes),
    useObservable(access),
  ];
  const mayWrite = granted === 'write';
  // Any reply tells whether a key is needed, and what it may do, before a file is sent.
  useResource('/v1/models');
  useTitle('Add prices');
  useEffect(() => {
    if (isFirst) return undefined;
    return () => {
      chosenFiles.set([]);
      outcomes.set([]);
    };
  }, []);
  const welcome = mayWrite ? 'From a file of prices to tomorrow’s risk' : 'Overview';
  const waiting = files.slice(1).map(({ name }) => name);
  return (
    <div class="stack upload">
      <header class="page-head">
        <h1>{isFirst ? welcome : `Add prices${symbol ? ` to ${symbol}` : ''}`}</h1>
        <p class="muted">
          {isFirst && 'This service holds no series yet. '}
          {mayWrite && 'You will see how the file was understood before anything is stored.'}
        </p>
      </header>
      {granted === 'read' && <ReadOnlyNotice action="add prices" />}
      {ended.map((outcome) => (
        <StoredCard {...outcome} />
      ))}
      {mayWrite && waiting.length > 0 && (
        <Notice
          level="note"
          title={`${count(waiting.length, 'more file follows', 'more files follow')} this one`}
        >
          {waiting.join(', ')}
        </Notice>
      )}
      {mayWrite &&
        (files.length > 0 && !isFirst ? <FileReview file={files[0]} symbol={symbol} /> : <DropZone />)}
    </div>
  );
}
