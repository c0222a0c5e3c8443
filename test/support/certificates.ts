import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './cleanup';

const NEW_KEY = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];

/** The paths of two PEM files. */
export interface Certificate {
  cert: string;
  key: string;
}

/** A private certificate authority, made with openssl. */
export class Authority {
  private readonly folder = scratchFolder();
  readonly cert = join(this.folder, 'ca.crt');
  private issued = 0;

  constructor() {
    const identity = ['-subj', '/CN=Test authority', '-addext', 'keyUsage=keyCertSign'];
    this.openssl('req', '-x509', ...NEW_KEY, ...identity, '-keyout', 'ca.key', '-out', this.cert);
  }

  /** `names` are as openssl takes them: "DNS:localhost,IP:127.0.0.1". With no days, it has expired at once. */
  issue(names: string, days = 1): Certificate {
    const serial = `${++this.issued}`;
    const [cert, key] = [join(this.folder, `${serial}.crt`), join(this.folder, `${serial}.key`)];
    writeFileSync(join(this.folder, 'names'), `subjectAltName=${names}`);
    this.openssl('req', ...NEW_KEY, '-subj', '/CN=Test server', '-keyout', key, '-out', 'request');
    const signer = ['-CA', this.cert, '-CAkey', 'ca.key', '-set_serial', serial];
    this.openssl('x509', '-req', '-in', 'request', ...signer, '-days', `${days}`, '-extfile', 'names', '-out', cert);
    return { cert, key };
  }

  private openssl(...args: string[]) {
    execFileSync('openssl', args, { cwd: this.folder, stdio: 'pipe' });
  }
}
