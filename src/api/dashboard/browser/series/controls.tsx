import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import { fixed } from '../format.js';
import { adjust } from '../shell/location.js';
import { Select, TextField } from '../widgets/fields.js';
import { Notice } from '../widgets/notice.js';
import { CONFIDENCES, HORIZONS, type Question } from './question.js';

interface Props {
  question: Question;
  /** As typed. */
  position: string;
  catalogue?: Reply<'listModels'>;
}

export function Controls({ question, position, catalogue }: Props): VNode {
  const { defaultModel = '', models = [] } = catalogue ?? {};
  return (
    <>
      <div class="controls">
        <Select
          label="Model"
          value={question.model ?? defaultModel}
          choices={models.map(({ id }) => [id, id === defaultModel ? `${id} (default)` : id])}
          onChange={(model) => adjust({ model })}
        />
        <Select
          label="Horizon"
          value={String(question.horizon)}
          choices={HORIZONS}
          onChange={(horizon) => adjust({ horizon })}
        />
        <Select
          label="Confidence"
          value={String(question.confidence)}
          choices={CONFIDENCES}
          onChange={(confidence) => adjust({ confidence })}
        />
        <TextField
          label="Position (minus for short)"
          value={position}
          placeholder={`Such as ${fixed(1e6)}`}
          onChange={(text) => adjust({ position: text })}
        />
      </div>
      {position !== '' && question.position === undefined && (
        <Notice level="fail" title="The position was not understood">
          Write it like 1,000,000, -250k or 2.5m. The figures below are for a long position.
        </Notice>
      )}
    </>
  );
}
