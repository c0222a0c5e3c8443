import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Code,
  folderWith,
  including,
  ninjaLogOf,
  profileOf,
  SHOP,
  sourcesOf,
  tracesOf,
  XCODE_LOG,
} from '../support/build-files';
import { GitRepository } from '../support/git';
import { describeWithPrograms } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { upload } from '../support/uploads';

const SLOWER = including(SHOP, '/src/item.h', '/usr/include/regex');
const CAUSE = { name: '/src/item.h', added: ['/usr/include/regex'] };
const hashOf = (at: number) => String(at).repeat(40);

function uploader(server: TestServer, environment = {}) {
  return async (at: number, code: Code, rebuilt?: string[], ...flags: string[]) => {
    const log = ninjaLogOf(sourcesOf(code), ...(rebuilt ? [rebuilt] : []));
    const folder = folderWith({ ...tracesOf(code), '.ninja_log': log });
    const commit = [
      '--repository',
      'shop',
      '--branch',
      'main',
      '--commit',
      hashOf(at),
      '--commit-time',
      `${1.7e9 + at}`,
    ];
    const args = ['build', folder, '--suite', 'build', '--json', ...commit, ...flags];
    const { code: exit, stdout, stderr } = await server.cli(args, environment, undefined, folder);
    return { exit, stderr, ...JSON.parse(stdout || '{}') };
  };
}

onShapes(EACH_READ_STORE, (newStores) => {
  it('keeps builds on their commits, names each cause once, and keeps the kinds apart', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.healthy();
    const build = uploader(server);
    expect(await build(1, SHOP, undefined, '--gate')).toMatchObject({ exit: 2, outcome: 'unsure', stored: true });
    expect(await build(2, SHOP)).toMatchObject({ exit: 0, causes: [], base: { name: hashOf(1).slice(0, 12) } });
    const rebuilt = ['cart.cc', 'stock.cc', 'search.cc'];
    expect(await build(3, SLOWER, rebuilt, '--gate')).toMatchObject({ exit: 1, kind: 'incremental', causes: [CAUSE] });
    expect(await build(4, SLOWER, undefined, '--gate')).toMatchObject({ exit: 0, causes: [] });

    const builds = await server.read('/api/build-times/build');
    expect(builds).toMatchObject([
      { kind: 'clean', traces: 4, causes: [] },
      { kind: 'incremental', steps: 3, causes: [CAUSE], suspects: { commits: [{ hash: hashOf(3) }] } },
      { causes: [] },
      { wall_ms: 2000 },
    ]);
    expect(await server.read('/api/build-times/build?limit=1')).toEqual(builds.slice(0, 1));
    const series = await server.read('/api/measurements/build');
    const pointsOf = (test: string) => series.find((one: any) => one.test === test).points.length;
    expect(['clean build', 'clean build/headers/src/item.h', 'incremental build/files/cart.cc'].map(pointsOf)).toEqual([
      3, 3, 1,
    ]);

    await server.restart({ withoutReadModels: true });
    expect(await server.read('/api/build-times/build')).toEqual(builds);
    await server.run(['retract', 'suite=build', `ref=${hashOf(3)}`, '--reason', 'A broken cache']);
    expect(await server.read('/api/build-times/build')).toMatchObject([{ causes: [CAUSE] }, {}, {}]);
    expect(await server.read(`/api/build-profiles/build?ref=${hashOf(2)}`)).toMatchObject([
      { profile: { clang: { traces: 4 } } },
    ]);
  });
});

it('gates with an upload key alone, and stores neither a dry run, nor a failed build, nor a damaged profile', async () => {
  const server = await TestServer.start({ environment: { RESULTSDB_READ_KEYS: 'r', RESULTSDB_UPLOAD_KEYS: 'u' } });
  const key = { RESULTS_SERVER_API_KEY: 'u' };
  await uploader(server, key)(1, SHOP);
  const before = await server.eventTypes();
  expect(await uploader(server, key)(2, SLOWER, undefined, '--gate', '--dry-run')).toMatchObject({
    exit: 1,
    causes: [CAUSE],
  });
  const failed = await server.cli(
    ['build', '-', '--suite', 'build'],
    key,
    Buffer.from(XCODE_LOG.replace('SUCCEEDED', 'FAILED')),
  );
  expect(failed).toMatchObject({ code: 2, stderr: expect.stringContaining('The build failed') });

  const profile = profileOf(SHOP);
  for (const [build_profile, cause] of [
    [{ ...profile, format: 2 }, 'reads up to 1'],
    [{ ...profile, clang: { ...profile.clang, tree: [[0, 0, 1, 1]] } }, 'clang.tree[0]'],
  ] as const) {
    const body = { ...upload(), api_key: 'u', test_results: { results: {}, build_profile } };
    expect(await server.post('/api/upload', body)).toMatchObject({
      status: 400,
      body: { description: expect.stringContaining(cause) },
    });
  }
  expect((await server.eventTypes()).filter((type) => type === 'UploadReceived')).toEqual(
    before.filter((type) => type === 'UploadReceived'),
  );
});

describeWithPrograms('clang++', 'ninja')('with clang and ninja', () => {
  it('names the commit that adds an include, and that include', async () => {
    const [server, repository] = [await TestServer.start(), new GitRepository()];
    const at = (name: string) => join(repository.path, name);
    writeFileSync(at('item.h'), '#pragma once\n#include <cstdio>\n');
    for (const name of ['a', 'b']) writeFileSync(at(`${name}.cc`), `#include "item.h"\nint ${name}() { return 1; }\n`);
    writeFileSync(
      at('build.ninja'),
      'builddir = out\nrule cxx\n  command = clang++ -ftime-trace -c $in -o $out\nbuild out/a.cc.o: cxx a.cc\nbuild out/b.cc.o: cxx b.cc\n',
    );
    const commitAndBuild = async (message: string, time: number) => {
      const hash = repository.commit(message, time);
      rmSync(at('out'), { recursive: true, force: true });
      execFileSync('ninja', { cwd: repository.path });
      await server.run(['build', 'out', '--suite', 'build'], {}, undefined, repository.path);
      return hash;
    };
    await commitAndBuild('Start', 1_700_000_000);
    appendFileSync(at('item.h'), '#include <regex>\n');
    const culprit = await commitAndBuild('Match names', 1_700_000_100);
    await commitAndBuild('Change nothing', 1_700_000_200);

    const { stdout } = await server.run(['build-times'], {}, undefined, repository.path);
    expect(stdout.match(/.* now includes .*/g)).toEqual([
      expect.stringMatching(/item.h now includes regex: .* over 2 files/),
    ]);
    expect(stdout).toMatch(new RegExp(`1 suspect:\\n.*${culprit.slice(0, 12)} .*Match names`));
  });
});
