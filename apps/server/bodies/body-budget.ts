export interface BodyShare {
  /** Counts bytes that have arrived. False means that reading must pause until `resume` is called. */
  take(bytes: number, resume: () => void): boolean;
  release(): void;
}

/**
 * Bounds the memory of the bodies that are being read or wait for a thread. Past the limit, one body at a time is
 * read to its end, so that a burst is slowed down but never stuck, and a body larger than the limit still gets in.
 */
export class BodyBudget {
  used = 0;
  private unbounded?: BodyShare;
  /** Oldest first. */
  private readonly paused = new Map<BodyShare, () => void>();

  constructor(private readonly limit: number) {}

  share(): BodyShare {
    let taken = 0;
    const share: BodyShare = {
      take: (bytes, resume) => {
        taken += bytes;
        this.used += bytes;
        if (this.used <= this.limit || (this.unbounded ??= share) === share) return true;
        this.paused.set(share, resume);
        return false;
      },
      release: () => {
        this.used -= taken;
        taken = 0;
        this.paused.delete(share);
        if (this.unbounded === share) this.unbounded = undefined;
        this.resumeSome();
      },
    };
    return share;
  }

  private resumeSome(): void {
    for (const [share, resume] of this.paused) {
      if (this.used > this.limit && (this.unbounded ??= share) !== share) return;
      this.paused.delete(share);
      resume();
    }
  }
}
