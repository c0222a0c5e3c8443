import type { AlertEvent } from './alert';

/** Whose alerts a webhook gets. It must fit each list that is given, and any entry of a list will do. */
export interface AlertFilter {
  events?: AlertEvent[];
  projects?: string[];
  suites?: string[];
  tests?: string[];
  owners?: string[];
}

/** All of a webhook that is no secret. */
export interface Listener extends AlertFilter {
  /** Stands for it in the log. */
  key: string;
  /** Stands for it before people. */
  name: string;
}

export interface Webhook extends Listener {
  url: string;
  format: 'json' | 'slack';
  secret?: string;
}
