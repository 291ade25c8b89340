import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { apiKey, changeKey } from '../client/session.js';
import { Field } from '../widgets/fields.js';
import { Notice } from '../widgets/notice.js';
import { useTitle } from './location.js';

export function KeyForm(): VNode {
  const [key, setKey] = useState('');
  useTitle('Key needed');
  const submit = (event: Event): void => {
    event.preventDefault();
    changeKey(key.trim());
  };
  return (
    <form class="card key-form stack" onSubmit={submit}>
      <h1>This service needs a key</h1>
      <p class="muted">Whoever runs it can give you one. It is kept in this tab until you close it.</p>
      {apiKey.value !== null && <Notice level="fail" title="That key is not valid" />}
      <Field label="API key">
        <input
          type="password"
          ref={(input) => input?.focus()}
          required
          pattern=" *[!-~]+ *"
          title="A key has no spaces or accented letters."
          autocomplete="off"
          onInput={(event) => setKey(event.currentTarget.value)}
        />
      </Field>
      <button class="primary">Continue</button>
    </form>
  );
}
