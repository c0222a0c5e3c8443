// What can be known of the image and the Compose file without Docker. The GitHub workflow runs them.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { scratchFile } from '../support/cleanup';
import type { Environment } from '../support/processes';
import { ROOT } from '../support/requirements';

const textOf = (file: string) => readFileSync(join(ROOT, file), 'utf8');

/** With its variables filled in, as Compose does. */
function servicesWith(variables: Environment) {
  const fill = (_: string, name?: string, fallback = '') => (name ? variables[name] || fallback : '$');
  const filled = (_: unknown, value: unknown) =>
    typeof value === 'string' ? value.replace(/\$\$|\$\{(\w+):-([^}]*)\}/g, fill) : value;
  return parse(textOf('docker-compose.yml'), filled).services;
}

/** Runs the service's command in a real shell, with a `resultsdb` that prints its arguments. */
function argumentsOf({ entrypoint, command, environment }: any) {
  const program = scratchFile('resultsdb', '#!/bin/sh\necho "$@"');
  chmodSync(program, 0o755);
  const env = { ...environment, PATH: `${dirname(program)}:${process.env.PATH}` };
  return execFileSync(entrypoint[0], [...entrypoint.slice(1), ...command], { env, encoding: 'utf8' }).trim();
}

it('installs git and the public authorities in the image that is run', () => {
  const lastStage = textOf('Dockerfile')
    .split(/^FROM /m)
    .at(-1)!;
  const installed = /apt-get install (.*)/.exec(lastStage.split(/^USER /m)[0]!)?.[1]!.split(' ');
  expect(installed).toEqual(expect.arrayContaining(['git', 'ca-certificates']));
});

it('passes a configuration only when a folder is named, and is open only on loopback', () => {
  const serve = 'serve --host 0.0.0.0 --data /data';
  expect(argumentsOf(servicesWith({}).resultsdb)).toBe(`${serve} --open`);
  const { resultsdb } = servicesWith({ RESULTSDB_CONFIG_DIR: './my config', RESULTSDB_BIND: '0.0.0.0' });
  expect(argumentsOf(resultsdb)).toBe(`${serve} --config /config/resultsdb.json`);
  expect(resultsdb.volumes).toContain('./my config:/config');
});

it("takes both stores' images from variables", () => {
  expect(servicesWith({ RESULTSDB_EVENTSTORE_IMAGE: 'log:1', RESULTSDB_MONGODB_IMAGE: 'read:2' })).toMatchObject({
    kurrentdb: { image: 'log:1' },
    mongodb: { image: 'read:2' },
  });
});
