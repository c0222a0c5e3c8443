import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { describeWith } from '../support/requirements';
import { TestServer } from '../support/server';
import { expectEveryRun, numberedRun } from '../support/traffic';

/** Runs a command with a small disk of its own on a folder. No other process sees the mount, and it goes with the command. */
const onSmallDisk = (folder: string) => [
  'unshare',
  '--map-root-user',
  '--mount',
  'sh',
  '-c',
  'mount -t tmpfs -o size=16m none "$0" && exec "$@"',
  folder,
];

const [command, ...args] = onSmallDisk(scratchFolder());
const canMount = spawnSync(command!, [...args, 'true']).status === 0;

describeWith('Linux with user namespaces, for a small disk', canMount)('on a full disk', () => {
  it('refuses uploads with the cause, harms nothing, and recovers once there is room', async () => {
    const data = scratchFolder();
    const server = await TestServer.start({ data, wrapper: onSmallDisk(data) });
    await server.upload(numberedRun(0));
    const filler = join(`/proc/${server.process.child.pid}/root`, data, 'filler');
    expect(() => writeFileSync(filler, Buffer.alloc(17e6))).toThrow(/ENOSPC/);

    const accepted = [0];
    let answer;
    for (let n = 1; (answer = await server.post('/api/upload', numberedRun(n))).status === 200; n++) accepted.push(n);
    expect(answer).toMatchObject({ status: 503, body: { description: expect.stringContaining('disk is full') } });
    expect(await server.rows('/api/results/layout/new-0')).toHaveLength(1);

    rmSync(filler);
    await server.upload(numberedRun(999));
    await eventually(() => expectEveryRun(server, [...accepted, 999]));
    expect(await server.cli(['rebuild'])).toMatchObject({ code: 0 });
    await expectEveryRun(server, [...accepted, 999]);
  });
});
