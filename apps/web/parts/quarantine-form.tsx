import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { DEFAULT_QUARANTINE_DAYS, type Quarantine } from '@libs/domain/quarantine';
import { messageOf } from '@libs/support/errors';
import { timeText } from '@libs/support/wording';
import { api } from '../data/api';
import { isWebAddress } from '../data/links';
import { useScope } from '../data/scope';
import { KeyForm } from './key-form';

interface QuarantineFormProps {
  suite: string;
  test: string;
  /** By default, the page's. */
  project?: string;
  /** The one that the test is in. */
  quarantine?: Quarantine;
  /** `may_triage` of /api/site. */
  mayTriage: boolean;
  /** Called once the server has taken a change, so that the page can load again. */
  onChange: () => void;
}

/** Why a test is in quarantine, and until when. */
export function QuarantineNote({ quarantine: { reason, bug, until } }: { quarantine: Quarantine }): VNode {
  return (
    <span>
      In quarantine until <span class="nowrap">{timeText(until).slice(0, 10)}</span>: <bdi>{reason}</bdi>
      {bug && ' · '}
      {bug && isWebAddress(bug) && (
        <a href={bug} rel="noreferrer">
          Bug
        </a>
      )}
    </span>
  );
}

/** A button that releases a test, or one that opens the form to put it in quarantine. */
export function QuarantineForm({ suite, test, project, quarantine, mayTriage, onChange }: QuarantineFormProps): VNode {
  const { chosen } = useScope();
  const target = { suite, test, project: project ?? chosen.project };
  const [isOpen, setOpen] = useState(false);
  const [{ isSending, problem }, setSending] = useState<{ isSending?: boolean; problem?: string }>({});
  const send = (request: ApiRequest): void => {
    setSending({ isSending: true });
    api(request).then(
      () => {
        setSending({});
        setOpen(false);
        onChange();
      },
      (error: unknown) => setSending({ problem: messageOf(error) }),
    );
  };
  const add = (fields: Fields): void => send(requestTo('POST /api/quarantine', { body: { ...target, ...fields } }));
  const release = (): void => send(requestTo('POST /api/quarantine/release', { body: target }));
  const releases = quarantine && mayTriage;
  return (
    <div class="quarantine-form">
      <button
        class="link"
        aria-label={`${quarantine ? 'Release' : 'Quarantine'} ${test}`}
        aria-expanded={releases ? undefined : isOpen}
        disabled={isSending}
        onClick={releases ? release : () => setOpen(!isOpen)}
      >
        {quarantine ? 'Release' : 'Quarantine'}
      </button>
      {isOpen && !mayTriage && <KeyForm label="This needs a key that may triage" />}
      {isOpen && mayTriage && !quarantine && <Reasons isSending={isSending} onSubmit={add} />}
      {problem && (
        <p class="problem" role="alert">
          {problem}.
        </p>
      )}
    </div>
  );
}

interface Fields {
  reason: string;
  bug?: string;
  days: number;
}

function Reasons({ isSending, onSubmit }: { isSending?: boolean; onSubmit: (fields: Fields) => void }): VNode {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    const typed = (name: keyof Fields): string => (form.get(name) as string).trim();
    onSubmit({ reason: typed('reason'), bug: typed('bug') || undefined, days: Number(typed('days')) });
  };
  return (
    <form onSubmit={submit}>
      <div class="filters">
        <label class="reason">
          Reason
          <input name="reason" required />
        </label>
        <label>
          Bug link (optional)
          <input name="bug" type="url" placeholder="https://" />
        </label>
        <label>
          Days
          <input name="days" type="number" min={1} max={3650} required defaultValue={String(DEFAULT_QUARANTINE_DAYS)} />
        </label>
        <button class="primary" disabled={isSending}>
          Put in quarantine
        </button>
      </div>
      <p class="quiet">Its failures will still be recorded and shown, but will fail no gate of this project.</p>
    </form>
  );
}
