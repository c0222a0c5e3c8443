import { createHmac } from 'node:crypto';
import { UnauthorizedException } from '@nestjs/common';
import { NotFound } from '@libs/support/errors';
import { hasAny, type Keys, needsKey } from '../../http/access/access-rules';

const HALF_DAY_SECONDS = 43_200;

/**
 * Names an archive in a path, so that the relative links of its pages lead back into it. A browser sends no key when it
 * follows a link, so where reads need one, the name is signed and lasts for at most a day.
 */
export class ArchiveTickets {
  constructor(private readonly keys: Keys) {}

  /** Where the archive's files are, with a slash at the end. */
  pathOf(digest: string, now: number): string {
    // Rounded, so that a browser's cache stays useful.
    const expiry = (Math.floor(now / HALF_DAY_SECONDS) + 2) * HALF_DAY_SECONDS;
    return `/archive-files/${needsKey(this.keys, 'read') ? this.sign(digest, expiry) : digest}/`;
  }

  digestOf(ticket: string, now: number): string {
    const [digest = '', expiry] = ticket.split('.');
    if (
      needsKey(this.keys, 'read') &&
      !(Number(expiry) > now && hasAny([this.sign(digest, Number(expiry))], [ticket]))
    ) {
      throw new UnauthorizedException(
        'This link to an archive is not valid any more. Open the archive from its run again',
      );
    }
    if (!/^[0-9a-f]{64}$/.test(digest)) throw new NotFound('There is no such archive');
    return digest;
  }

  /** Withdrawing a read key withdraws every link. */
  private sign(digest: string, expiry: number): string {
    const signature = createHmac('sha256', this.keys.read.toSorted().join())
      .update(`${digest}.${expiry}`)
      .digest('base64url');
    return `${digest}.${expiry}.${signature}`;
  }
}
