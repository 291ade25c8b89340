import type { VNode } from 'preact';
import { deleteRange } from '../client/corrections.js';
import type { Series } from '../client/replies.js';
import { count, day } from '../format.js';
import { Card } from '../widgets/card.js';
import { Field } from '../widgets/fields.js';
import { WriteForm, type FieldReader } from '../widgets/write-form.js';

export function DeletionCard({ series: { symbol } }: { series: Series }): VNode {
  const remove = async (field: FieldReader): Promise<string | undefined> => {
    const range = { from: field('deleteFrom'), to: field('deleteTo') };
    if (!confirm(`Delete all that ${symbol} holds from ${day(range.from)} to ${day(range.to)}?`))
      return undefined;
    // A series can hold both, and a day's row would take the place of its deleted prices.
    const rows = await deleteRange(symbol, '/realized', range);
    const prices = await deleteRange(symbol, '/prices', range);
    const gone = [
      prices.deleted > 0 && count(prices.deleted, 'price'),
      rows.deleted > 0 && count(rows.deleted, 'daily row'),
    ].filter(Boolean);
    return gone.length > 0 ? `Deleted ${gone.join(' and ')}.` : 'The series holds nothing on those days.';
  };
  return (
    <Card title="Delete a range of days" about="Both days are included. It can be undone under Changes.">
      <WriteForm label="Delete these days" write={remove}>
        <Field label="From">
          <input type="date" name="deleteFrom" required />
        </Field>
        <Field label="To">
          <input type="date" name="deleteTo" required />
        </Field>
      </WriteForm>
    </Card>
  );
}
