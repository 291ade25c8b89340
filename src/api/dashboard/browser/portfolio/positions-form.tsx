import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Portfolio } from '../client/replies.js';
import { POSITION_HINTS } from '../options.js';
import { fileTaker } from '../upload/dropped-file.js';
import { HintFields } from '../upload/hints.js';
import { RemedyScope } from '../widgets/advice.js';
import { Card } from '../widgets/card.js';
import { Segments, TextField } from '../widgets/fields.js';
import { Icon } from '../widgets/icon.js';
import { Failure, Notice } from '../widgets/notice.js';
import { draftOf, EMPTY_DRAFT, positionsOf } from './drafts.js';
import { PositionRows } from './position-rows.js';
import { PositionsReview } from './positions-review.js';
import { useQuestion } from './use-question.js';

const MOST_ROWS_BY_HAND = 100;
const READ_OPTIONS = ['symbolColumn', 'decimal', 'encoding'];

interface Destination {
  name: string;
  /** Empty for the portfolio's own, or else USD. */
  baseCurrency: string;
}

function Review({ name, ...positions }: Parameters<typeof PositionsReview>[0]): VNode {
  return name ? (
    <PositionsReview name={name} {...positions} />
  ) : (
    <Notice level="caution" title="Give the portfolio a name" />
  );
}

function FromFile({
  name,
  baseCurrency,
  file,
  take,
}: Destination & { file?: File; take: (file: File) => void }): VNode {
  const [hints, setHints] = useState<Record<string, string>>({});
  useLayoutEffect(() => setHints({}), [file]);
  const set = (option: string, value: string): void => setHints({ ...hints, [option]: value });
  const choose = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    if (input.files?.length) take(input.files[0]);
    input.value = '';
  };
  return (
    <RemedyScope options={[...Object.keys(POSITION_HINTS), ...READ_OPTIONS]} set={set}>
      <label class={file ? 'drop-zone small' : 'drop-zone'}>
        {!file && <Icon name="upload" />}
        <strong>{file?.name ?? 'Drop a position file here'}</strong>
        {!file && (
          <span class="muted">CSV, Excel or JSON, with a symbol and a value or a quantity in each row</span>
        )}
        <span class="button">Choose {file ? 'another' : 'a'} file</span>
        <input type="file" class="unseen" onChange={choose} />
      </label>
      {file && (
        <>
          <details class="part">
            <summary>How the file is read</summary>
            <div class="form-grid">
              {Object.entries(POSITION_HINTS).map(([option, { question }]) => (
                <TextField
                  label={question}
                  value={hints[option] ?? ''}
                  onChange={(value) => set(option, value)}
                />
              ))}
            </div>
            <HintFields names={READ_OPTIONS} hints={hints} onChange={setHints} />
          </details>
          <Review name={name} body={file} options={{ ...hints, baseCurrency }} />
        </>
      )}
    </RemedyScope>
  );
}

function ByHand({ name, baseCurrency, held }: Destination & { held?: Portfolio }): VNode {
  const [drafts, setDrafts] = useState(() => held?.positions.map(draftOf) ?? [EMPTY_DRAFT]);
  // The cash and the rates have no fields here, and go back as they came.
  const body = useQuestion(() => ({
    baseCurrency: baseCurrency || held?.baseCurrency,
    positions: positionsOf(drafts),
    cash: held?.cash,
    rates: held?.rates,
  }));
  useLayoutEffect(body.withdraw, [drafts, baseCurrency]);
  return (
    <>
      <form class="stack" onSubmit={body.submit}>
        <PositionRows drafts={drafts} onChange={setDrafts} />
        {body.error && <Failure error={body.error} />}
        {!body.question && (
          <div class="actions">
            <button class="primary">Review</button>
          </div>
        )}
      </form>
      {body.question && <Review name={name} body={body.question} />}
    </>
  );
}

/** Makes a portfolio, or replaces the positions of the one `held`. */
export function PositionsForm({ held }: { held?: Portfolio }): VNode {
  const [source, setSource] = useState('file');
  const [file, setFile] = useState<File | undefined>(undefined);
  const [name, setName] = useState(held?.name ?? '');
  const [baseCurrency, setBaseCurrency] = useState('');
  const take = (chosen: File): void => {
    setFile(chosen);
    setSource('file');
    setName((given) => given || chosen.name.replace(/\..*/, '').replace(/[^\w-]+/g, '-'));
  };
  useLayoutEffect(() => {
    fileTaker.set(take);
    return () => fileTaker.set(undefined);
  }, []);
  const mayType = (held?.positions.length ?? 0) <= MOST_ROWS_BY_HAND;
  return (
    <Card
      title={held ? 'Replace the positions' : 'Positions'}
      about="Each symbol needs a series of prices. You see how the rows were understood before anything is stored."
      tools={
        mayType && (
          <Segments
            label="Source"
            value={source}
            choices={[
              ['file', 'From a file'],
              ['hand', 'By hand'],
            ]}
            onChange={setSource}
          />
        )
      }
    >
      {!held && (
        <div class="controls">
          <TextField label="Name" value={name} onChange={setName} />
          <TextField
            label="Base currency"
            value={baseCurrency}
            placeholder="USD"
            onChange={setBaseCurrency}
          />
        </div>
      )}
      {source === 'file' ? (
        <FromFile name={name} baseCurrency={baseCurrency} file={file} take={take} />
      ) : (
        <ByHand
          key={JSON.stringify([held?.positions, held?.cash])}
          name={name}
          baseCurrency={baseCurrency}
          held={held}
        />
      )}
    </Card>
  );
}
