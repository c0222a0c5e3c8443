import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defaultLimits } from '@libs/domain/limits';
import { resultsdb } from '../support/processes';
import { TestServer } from '../support/server';

const SNAPSHOT = join(__dirname, 'surface.txt');
const PAGES = [
  '/',
  '/search',
  '/suites',
  '/investigate',
  '/run',
  '/pull',
  '/pulls',
  '/test',
  '/regressions',
  '/causes',
  '/flaky',
  '/quarantine',
  '/expectations',
  '/performance',
  '/chart',
  '/builds',
  '/build',
  '/compare',
  '/commits',
  '/commit',
  '/documentation',
  '/status',
];

/** Each thing that programs can name, with its parts: a route's parameters, say, or a command's flags. */
type Surface = Map<string, string[]>;

async function commandsUnder(path: string[], surface: Surface) {
  const { stdout: help } = await resultsdb([...path, '--help']);
  const flags = [...help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => flag!);
  surface.set(['resultsdb', ...path].join(' '), [...flags, ...(help.match(/\bRESULTS(DB|_SERVER)_\w+/g) ?? [])]);
  const [commands] = (help.split('\nCommands:\n')[1] ?? '').split('\n\n');
  const children = [...commands!.matchAll(/^ {2}(?!help)([a-z-]+)/gm)];
  await Promise.all(children.map(([, name]) => commandsUnder([...path, name!], surface)));
}

async function currentSurface() {
  const surface: Surface = new Map();
  const server = await TestServer.start();
  for (const [path, methods] of Object.entries<object>((await server.read('/api/openapi.json')).paths)) {
    for (const [method, { parameters = [], requestBody }] of Object.entries<any>(methods as any)) {
      const fields = Object.values<any>(requestBody?.content ?? {}).flatMap(({ schema }) =>
        Object.keys(schema?.properties ?? {}),
      );
      const names = parameters.filter((one: any) => one.in !== 'path').map(({ name }: any) => name);
      surface.set(`${method.toUpperCase()} ${path}`, [...names, ...fields.map((field) => `body.${field}`)]);
    }
  }
  for (const page of PAGES) if ((await server.get(page)).status === 200) surface.set(`GET ${page}`, []);
  surface.set('GET /metrics', (await server.read('/metrics')).match(/(?<=# TYPE )resultsdb_\w+/g));
  surface.set('limits', Object.keys(defaultLimits()));
  await commandsUnder([], surface);
  return surface;
}

function readSnapshot(): Surface {
  const lines = readFileSync(SNAPSHOT, 'utf8').split('\n').filter(Boolean);
  return new Map(
    lines.map((line) => line.split(':')).map(([name, parts]) => [name!, parts!.split(' ').filter(Boolean)]),
  );
}

const lacking = (wanted: Surface, within: Surface) =>
  [...wanted].flatMap(([name, parts]) =>
    within.has(name)
      ? parts.filter((part) => !within.get(name)!.includes(part)).map((part) => `${name} ${part}`)
      : name,
  );

let surface: Surface;
beforeAll(async () => {
  surface = await currentSurface();
  if (!process.env.RESULTSDB_TEST_EXTEND_SURFACE) return;
  // It only ever adds.
  const promised = readSnapshot();
  for (const [name, parts] of surface) promised.set(name, [...new Set([...(promised.get(name) ?? []), ...parts])]);
  writeFileSync(
    SNAPSHOT,
    [...promised]
      .map(([name, parts]) => `${[`${name}:`, ...parts].join(' ')}\n`)
      .sort()
      .join(''),
  );
});

it('still has every route, parameter, command, flag and variable that it has had', () => {
  expect(lacking(readSnapshot(), surface)).toEqual([]);
});

it('has nothing that the snapshot lacks; RESULTSDB_TEST_EXTEND_SURFACE=1 adds it', () => {
  expect(lacking(surface, readSnapshot())).toEqual([]);
});
