import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import { timed } from './client';
import type { Report } from './measures';
import { Server } from './server';

const MEGABYTES = 1000;

/** Stored, not deflated, and made as it is sent. */
function bigZip() {
  const zip = new ZipFile();
  const megabyte = randomBytes(1e6);
  for (let file = 0; file < 10; file++) {
    zip.addReadStream(Readable.from(Array<Buffer>(MEGABYTES / 10).fill(megabyte)), `results/${file}.bin`, {
      compress: false,
    });
  }
  zip.end();
  return zip.outputStream;
}

async function hashOfAnswer(url: string) {
  const [response] = await once(request(url).end(), 'response');
  const hash = createHash('sha256');
  for await (const chunk of response) hash.update(chunk);
  return hash.digest('hex');
}

export function measureArchive(report: Report, environment: Record<string, string> = {}) {
  return Server.with(environment, async (server) => {
    const fields = {
      suite: 'big',
      configuration: '{"platform": "mac", "version": "14", "is_simulator": false, "architecture": "arm64"}',
      commits: '[{"repository_id": "r", "branch": "main", "hash": "abc", "timestamp": 1700000000}]',
    };
    const part = (name: string) => `--b\r\nContent-Disposition: form-data; name=${name}\r\n\r\n`;
    const sent = createHash('sha256');
    async function* form() {
      for (const [name, value] of Object.entries(fields)) yield `${part(`"${name}"`)}${value}\r\n`;
      yield part('"file"; filename="file"');
      for await (const chunk of bigZip()) {
        sent.update(chunk);
        yield chunk;
      }
      yield '\r\n--b--\r\n';
    }

    await sleep(2000);
    const before = server.peakMegabytes();
    const ms = await timed(async () => {
      const sending = request(`${server.url}/api/upload/archive`, {
        method: 'POST',
        headers: { 'content-type': 'multipart/form-data; boundary=b' },
      });
      const [[response]] = await Promise.all([once(sending, 'response'), pipeline(form, sending)]);
      if (response.resume().statusCode !== 200) throw new Error(`The archive was answered ${response.statusCode}`);
      if ((await hashOfAnswer(`${server.url}/api/upload/archive`)) !== sent.digest('hex'))
        throw new Error('The archive came back changed');
      await hashOfAnswer(`${server.url}/archive/3.bin?suite=big`);
    });
    const where = environment.RESULTSDB_MONGODB_URL ? 'GridFS' : 'disk';
    report(
      `A 1 GB archive in and out, on ${where}: memory grows by`,
      server.peakMegabytes() - before,
      'MB',
      `${(ms / 1000).toFixed(1)} s`,
    );
  });
}
