import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

export type Choices = readonly (readonly [value: string, text: string])[];

interface FieldProps {
  label: string;
  hint?: string;
}

export function Field({ label, hint, children }: FieldProps & { children: ComponentChildren }): VNode {
  return (
    <div class="field">
      <label>
        <span>{label}</span>
        {children}
      </label>
      {hint && <small>{hint}</small>}
    </div>
  );
}

interface InputProps extends FieldProps {
  value: string;
  onChange: (value: string) => void;
}

/** A value from the URL that is not among the choices is shown all the same. */
export function Select({ choices, value, onChange, ...field }: InputProps & { choices: Choices }): VNode {
  const shown = choices.some(([each]) => each === value) ? choices : [...choices, [value, value]];
  return (
    <Field {...field}>
      <select
        aria-label={field.label}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {shown.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </Field>
  );
}

interface TextProps extends InputProps {
  placeholder?: string;
  suggestions?: readonly string[];
}

/** Reports its text on Enter or on leaving, not at each key. */
export function TextField({ value, onChange, placeholder, suggestions, ...field }: TextProps): VNode {
  const [draft, setDraft] = useState(value);
  useLayoutEffect(() => setDraft(value), [value]);
  const list = suggestions && `${field.label.replace(/\W/g, '')}-suggestions`;
  return (
    <Field {...field}>
      <input
        type="text"
        value={draft}
        placeholder={placeholder}
        list={list}
        spellcheck={false}
        autocomplete="off"
        onInput={(event) => setDraft(event.currentTarget.value)}
        onChange={(event) => onChange(event.currentTarget.value.trim())}
      />
      {suggestions && (
        <datalist id={list}>
          {suggestions.map((each) => (
            <option key={each} value={each} />
          ))}
        </datalist>
      )}
    </Field>
  );
}

export function Segments({ label, choices, value, onChange }: InputProps & { choices: Choices }): VNode {
  return (
    <div class="segments" role="group" aria-label={label}>
      {choices.map(([each, text]) => (
        <button key={each} type="button" aria-pressed={each === value} onClick={() => onChange(each)}>
          {text}
        </button>
      ))}
    </div>
  );
}

interface ChipsProps extends FieldProps {
  choices: Choices;
  values: readonly string[];
  /** What a choice says when it is pointed at. */
  titleOf?: (value: string) => string | undefined;
  onChange: (values: string[]) => void;
}

/** Any number of choices. A value from the URL that is not among them is shown all the same, so that it can be removed. */
export function Chips({ label, hint, choices, values, titleOf, onChange }: ChipsProps): VNode {
  const others = values.filter((value) => !choices.some(([each]) => each === value));
  const toggle = (value: string): void =>
    onChange(values.includes(value) ? values.filter((each) => each !== value) : [...values, value]);
  return (
    <fieldset class="chips">
      <legend>{label}</legend>
      {[...choices, ...others.map((value) => [value, value])].map(([value, text]) => (
        <label key={value} title={titleOf?.(value)}>
          <input type="checkbox" checked={values.includes(value)} onChange={() => toggle(value)} />
          {text}
        </label>
      ))}
      {hint && <small>{hint}</small>}
    </fieldset>
  );
}
