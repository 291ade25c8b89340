import type { ComponentChildren, VNode } from 'preact';

interface Props {
  label: string;
  /** The first column names the row, and the others hold figures. */
  columns: readonly string[];
  rows: readonly (readonly ComponentChildren[])[];
}

/** On a narrow screen it scrolls sideways, by keyboard too. */
export function Table({ label, columns, rows }: Props): VNode {
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label={label}>
      <table class="figures">
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col">{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, ...cells]) => (
            <tr>
              <th scope="row">{name}</th>
              {cells.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
