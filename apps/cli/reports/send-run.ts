import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGzip } from 'node:zlib';
import type { ReportReceipt } from '@libs/api/reports';
import { requestTo } from '@libs/api/requests';
import type { ReportFields } from '@libs/domain/uploads/report-fields';
import type { ReportFile } from '@libs/reports/report';
import { InvalidInput } from '@libs/support/errors';
import { type ApiClient, NoKey } from '../api-client';
import { thisBuild } from '../ci/this-build';
import { setAsideCause } from '../processing';

export const NOT_STORED =
  'This run was not stored: the server needs a key, and this pull request has none, as is usual for a fork.';

/** Undefined for a pull request that has no key. */
export async function sendRun(
  client: ApiClient,
  fields: ReportFields,
  files: readonly ReportFile[],
  warnings: string[],
): Promise<ReportReceipt | undefined> {
  const receipt = await sendWithCommitTime(client, fields, files, warnings).catch((error: unknown) => {
    // CIs withhold secrets from a fork's pull request, and that must not fail its job.
    if (error instanceof NoKey && thisBuild().pullRequest) return undefined;
    throw error;
  });
  const cause = receipt && setAsideCause(receipt.processing);
  if (cause) throw new InvalidInput(cause);
  return receipt;
}

/** A job without a checkout knows its commit's hash from the CI. Where the server cannot tell the time, the CI's or the present must do. */
async function sendWithCommitTime(
  client: ApiClient,
  fields: ReportFields,
  files: readonly ReportFile[],
  warnings: string[],
): Promise<ReportReceipt> {
  try {
    return await send(client, fields, files);
  } catch (error) {
    const { commit, pushed } = thisBuild();
    const isUnknown = error instanceof InvalidInput && error.message.includes('is not known: register it first');
    if (!isUnknown || !fields.branch || commit === undefined || fields.commit !== commit) throw error;
    const told = pushed?.find(({ hash }) => hash === commit)?.timestamp;
    if (told === undefined) warnings.push('There is no git checkout, so the commit is dated now');
    return send(client, { ...fields, commit_time: String(told ?? Math.floor(Date.now() / 1000)) }, files);
  }
}

async function send(client: ApiClient, fields: ReportFields, files: readonly ReportFile[]): Promise<ReportReceipt> {
  const boundary = randomUUID();
  const part = (disposition: string, content: string | Buffer): (string | Buffer)[] => [
    `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`,
    content,
    '\r\n',
  ];
  const encode = (name: string): string => Buffer.from(name).toString('hex').replace(/../g, '%$&');
  const form = [
    ...Object.entries(fields).flatMap(([name, value]) => part(`name="${name}"`, value)),
    ...files.flatMap(({ name, bytes }) => part(`name="file"; filename*=utf-8''${encode(name)}`, bytes)),
    `--${boundary}--\r\n`,
  ];
  const body = await buffer(Readable.from(form).pipe(createGzip({ level: 3 })));
  const headers = { 'content-type': `multipart/form-data; boundary=${boundary}`, 'content-encoding': 'gzip' };
  return client.call({ ...requestTo('POST /api/upload/report', { content: body }), headers });
}
