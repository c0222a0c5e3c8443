/** Lets work that no request waits for end the server, with its error as the cause. */
export class FatalErrors {
  private reject!: (error: unknown) => void;
  /** Rejects with the first error that is reported. */
  readonly first = new Promise<never>((_, reject) => (this.reject = reject));

  constructor() {
    // An error can come before anything awaits this, which Node would take for an unhandled rejection.
    this.first.catch(() => undefined);
  }

  report(error: unknown): void {
    this.reject(error);
  }
}
