import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { accessKey } from '../data/api';

export function KeyForm({ label }: { label: string }): VNode {
  const [typed, setTyped] = useState('');
  const submit = (event: Event): void => {
    event.preventDefault();
    accessKey.set(typed.trim());
  };
  return (
    <form class="filters" onSubmit={submit}>
      <label>
        {label}
        <input
          type="password"
          autocomplete="current-password"
          required
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
      <button class="primary">Use this key</button>
    </form>
  );
}
