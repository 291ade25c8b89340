import type { VNode } from 'preact';
import { declare, withdraw } from '../client/corrections.js';
import type { Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { day, plain } from '../format.js';
import { Card } from '../widgets/card.js';
import { Field } from '../widgets/fields.js';
import { WriteButton } from '../widgets/write-button.js';
import { WriteForm, type FieldReader } from '../widgets/write-form.js';

export function AdjustmentsCard({ series: { symbol, options } }: { series: Series }): VNode {
  const { adjustments = [] } = options;
  const add = async (field: FieldReader): Promise<string> => {
    const { date, factor } = await declare(symbol, field('date'), { [field('kind')]: Number(field('size')) });
    return `Prices before ${day(date)} are now multiplied by ${plain(factor)}.`;
  };
  return (
    <Card
      title="Splits, dividends and rolls"
      about="Earlier prices are scaled, so that these do not count as losses."
    >
      {adjustments.length === 0 && <p class="muted">None is declared.</p>}
      <ul class="rows long">
        {adjustments.map(({ date, factor }) => (
          <li key={`${date} ${factor}`}>
            <div>
              Prices before {day(date)} are multiplied by {plain(factor)}.
            </div>
            <WriteButton write={() => withdraw(symbol, date, factor)}>Take it back</WriteButton>
          </li>
        ))}
      </ul>
      {useMayWrite() && (
        <WriteForm label="Declare it" write={add}>
          <Field label="First day at the new level">
            <input type="date" name="date" required />
          </Field>
          <Field label="Kind">
            <select name="kind">
              <option value="split">Split: new shares for one</option>
              <option value="dividend">Dividend: cash for a share</option>
              <option value="factor">Roll: new price over old</option>
            </select>
          </Field>
          <Field label="Size">
            <input type="number" name="size" step="any" min={0} required />
          </Field>
        </WriteForm>
      )}
    </Card>
  );
}
