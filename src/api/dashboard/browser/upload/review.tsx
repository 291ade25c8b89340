import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { advise, type Message } from '../../../../engine/remedy.js';
import type { Warning } from '../client/replies.js';
import { useAction } from '../client/use-action.js';
import { count } from '../format.js';
import { go, link } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Loading } from '../widgets/loaded.js';
import { Failure, Notice, Warnings } from '../widgets/notice.js';
import { asksFor, inPageTerms } from '../wording.js';
import { Destination, OWN_HOURS } from './destination.js';
import { chosenFile } from './dropped-file.js';
import { HintFields, hintsFor } from './hints.js';
import { fillsFewDays } from './market-fit.js';
import { OwnHours } from './own-hours.js';
import { isBook, submit, type Reading, type Receipt } from './reading.js';
import { Understood } from './understood.js';
import { useTrial } from './use-trial.js';

/** In a file of many symbols, each kind of warning is shown once, with whose it is. */
function warningsOf({ series }: Receipt): Warning[] {
  if (series.length === 1) return series[0].warnings;
  const all = series.flatMap(({ symbol, warnings }) => warnings.map((warning) => ({ symbol, ...warning })));
  return [...new Set(all.map(({ code }) => code))].map((code) => {
    const [{ symbol, ...message }, ...others] = all.filter((each) => each.code === code);
    return {
      code,
      ...advise`${symbol}${others.length > 0 ? `, and ${count(others.length, 'other')} likewise` : ''}: ${message}`,
    };
  });
}

interface Props {
  file: File;
  /** The series that the service holds. */
  held: ReadonlySet<string>;
  first: Reading;
}

/** Shows how a file is understood, asks what it leaves open, and stores it. */
export function Review({ file, held, first }: Props): VNode {
  const [created, setCreated] = useState<string[]>([]);
  const [hoursEdited, setHoursEdited] = useState(false);
  const upload = { file, existing: new Set([...held, ...created]) };
  const [typed, setTyped] = useState(first);
  const change = (changes: Partial<Reading>): void => setTyped({ ...typed, ...changes });
  const reading = { ...typed, symbol: typed.symbol.trim() };
  const isMany = isBook(reading.kind);
  const exists = !isMany && upload.existing.has(reading.symbol);
  const hasOwnHours = exists ? created.includes(reading.symbol) : reading.calendar === OWN_HOURS;
  const needsHours = hasOwnHours && (!exists || hoursEdited);
  const { receipt, error, retry } = useTrial(upload, {
    ...reading,
    symbol: reading.symbol || first.symbol,
    calendar: reading.calendar === OWN_HOURS ? first.calendar : reading.calendar,
  });
  // Until the hours are given, the trial is of another market, and its doubts are not this file's.
  const warnings = receipt && !needsHours ? warningsOf(receipt) : [];
  const storing = useAction();

  // A question stays once it has been asked, so that its answer can be changed.
  const asked = useRef(new Set<string>()).current;
  const names = hintsFor(reading.kind);
  const isRaisedBy = (message: Message): string[] => names.filter((name) => asksFor(message, name));
  for (const name of (error ? [error] : warnings).flatMap(isRaisedBy)) asked.add(name);
  const fields = (shown: string[]): VNode => (
    <HintFields names={shown} hints={reading.hints} onChange={(hints) => change({ hints })} />
  );

  const hoursSaved = (): void => {
    setCreated([...created, reading.symbol]);
    setHoursEdited(false);
    retry();
  };
  const store = async (): Promise<void> => {
    const { series } = await submit(upload, reading, false);
    go(link(series.length === 1 ? ['series', series[0].symbol] : []));
    chosenFile.set(undefined);
  };
  return (
    <>
      <Card title="How the file was understood" about={`${upload.file.name} · nothing is stored yet`}>
        {receipt && <Understood receipt={receipt} knowsHours={!needsHours} />}
        {!receipt && !error && <Loading label="Reading the file" height={104} />}
        <Warnings warnings={warnings} />
        {warnings.some(({ remedies }) => remedies?.some(({ action }) => action === 'adjust')) && (
          <p class="muted">A split or a roll can be declared on the next page.</p>
        )}
        {error &&
          (isRaisedBy(error).length > 0 ? (
            <Notice level="caution" title="The file needs your answer">
              {inPageTerms(error)}
            </Notice>
          ) : (
            <Failure error={error} retry={retry} />
          ))}
        {asked.size > 0 && fields(names.filter((name) => asked.has(name)))}
        <details class="part">
          <summary>Read it differently</summary>
          {fields(names.filter((name) => !asked.has(name)))}
        </details>
      </Card>
      <Card title="Where it goes">
        <Destination reading={typed} exists={exists} onChange={change} />
        {!isMany && hasOwnHours && (
          <OwnHours
            symbol={reading.symbol}
            exists={exists}
            onEdited={() => setHoursEdited(true)}
            onSaved={hoursSaved}
          />
        )}
        {receipt && !needsHours && fillsFewDays(receipt) && (
          <Notice level="caution" title="These prices fill too little of this market's day">
            Most days would be left out. Check the market, its hours and the file's time zone.
            {!exists && !isMany && ' For a market that is not listed, choose “Another market”.'}
          </Notice>
        )}
        {exists && held.has(reading.symbol) && (
          <Notice level="caution" title={`${reading.symbol} exists already`}>
            These rows will join it, and replace any at the same times. If they are of another instrument,
            change the name.
          </Notice>
        )}
        {storing.error && <Failure error={storing.error} />}
        <div class="actions">
          <button
            class="primary"
            disabled={!receipt || needsHours || storing.busy || (!isMany && reading.symbol === '')}
            onClick={() => storing.run(store)}
          >
            {storing.busy ? 'Storing…' : 'Store and forecast'}
          </button>
          <button class="quiet" disabled={storing.busy} onClick={() => chosenFile.set(undefined)}>
            Choose another file
          </button>
        </div>
      </Card>
    </>
  );
}
