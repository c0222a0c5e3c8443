import { InvalidInput } from '@libs/support/errors';

/** A fault of a WebKit report, with the word that perf.webkit.org's `status` has for it. */
export class PerfError extends InvalidInput {
  constructor(
    readonly status: string,
    message: string,
  ) {
    super(message);
  }
}

/** Gives a status to whatever `read` refuses without one. */
export function withStatus<T>(status: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InvalidInput && !(error instanceof PerfError) ? new PerfError(status, error.message) : error;
  }
}
