import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cleanup';
import { FAILS, junit } from '../support/junit';
import { resultsdb, start } from '../support/processes';
import { ROOT } from '../support/requirements';
import { TestServer } from '../support/server';

let server: TestServer;
let folder: string;
let source: string;

beforeAll(async () => {
  server = await TestServer.start({ environment: { RESULTSDB_READ_KEYS: 'read', RESULTSDB_UPLOAD_KEYS: 'upload' } });
  folder = scratchFolder();
  source = await server.read('/resultsdb.mjs');
  writeFileSync(join(folder, 'resultsdb.mjs'), source);
});

function client(...args: string[]) {
  const environment = { RESULTSDB_SERVER: server.url, RESULTS_SERVER_API_KEY: 'upload', NODE_PATH: '' };
  return start(process.execPath, ['resultsdb.mjs', ...args], environment, folder).ended;
}

it('is under 1 MB, and has the version and the client commands of its server', async () => {
  expect(Buffer.byteLength(source)).toBeLessThan(1_000_000);
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(await client('--version')).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  const commandsIn = ({ stdout }: { stdout: string }) => stdout.match(/(?<=^ {2})[a-z]+/gm)!;
  expect(['serve', 'demo', ...commandsIn(await client('--help'))]).toEqual(commandsIn(await resultsdb(['--help'])));
});

it('uploads and checks from a folder that has nothing else', async () => {
  writeFileSync(join(folder, 'junit.xml'), junit({ adds: '', divides: '' }));
  const commit = ['--repository', 'app', '--branch', 'main', '--commit', 'a'.repeat(40), '--commit-time', '1700000000'];
  expect(await client('upload', '*.xml', '--suite', 'unit', ...commit)).toMatchObject({ code: 0, stderr: '' });
  expect(await client('check', 'junit.xml', '--suite', 'unit')).toMatchObject({ code: 0 });

  writeFileSync(join(folder, 'junit.xml'), junit({ adds: '', divides: FAILS }));
  const { code, stdout } = await client('check', 'junit.xml', '--suite', 'unit', '--json');
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 1, new: 1, base_tests: 2 });
});

it.each(['serve', 'demo'])('says that %s needs an install', async (command) => {
  expect(await client(command, '--port', '0')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('only the client'),
  });
});
