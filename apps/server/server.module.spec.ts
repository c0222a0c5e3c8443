import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { controllersOf, modulesOf } from '../../test/support/nest-modules';
import { ROOT } from '../../test/support/requirements';

const sources = (pattern: string) => globSync(pattern, { cwd: ROOT, ignore: ['**/*.spec.ts'] });
const matchesIn = (files: string[], pattern: RegExp) =>
  files.flatMap((file) => [...readFileSync(join(ROOT, file), 'utf8').matchAll(pattern)]);
const sorted = (names: Iterable<string>) => [...new Set(names)].sort();

/** The name of each handler, by that of its command or query. */
const handlers = new Map(
  matchesIn(sources('libs/**/*.ts'), /@(?:Command|Query)Handler\((\w+)\)\s+export class (\w+)/g).map(
    ([, message, handler]) => [message!, handler!],
  ),
);
const moduleFiles = sources('apps/server/*/**/*.module.ts');

/** A file belongs to the module in the nearest folder at or above its own. */
const moduleFileOf = (file: string) =>
  moduleFiles
    .filter((module) => file.startsWith(`${dirname(module)}/`))
    .sort((a, b) => dirname(b).length - dirname(a).length)[0];

// The buses are global, so a handler that one module forgets may be listed by another, until a role leaves that out.
it.each(moduleFiles)('%s is in the server, and lists the handlers of just what its folder executes', (moduleFile) => {
  const name = matchesIn([moduleFile], /export class (\w+)/g)[0]![1];
  const module = modulesOf('all').find((module) => module.name === name);
  expect(module).toBeDefined();
  const own = sources(`${dirname(moduleFile)}/**/*.ts`).filter((file) => moduleFileOf(file) === moduleFile);
  const needed = matchesIn(own, /new (\w+)\(/g).flatMap(([, message]) => handlers.get(message!) ?? []);
  const providers: { name?: string }[] = Reflect.getMetadata('providers', module!) ?? [];
  const listed = providers.flatMap(({ name }) => (name?.endsWith('Handler') ? name : []));
  expect(sorted(listed)).toEqual(sorted(needed));
});

it('has a handler for every command and query, each of which some module lists', () => {
  const messages = matchesIn(sources('{apps/server,libs}/**/*.ts'), /class (\w+)\s+extends (?:Command|Query)</g);
  expect(sorted(handlers.keys())).toEqual(sorted(messages.map(([, name]) => name!)));
  const listed = modulesOf('all').flatMap((module) => Reflect.getMetadata('providers', module) ?? []);
  expect(listed.map(({ name }) => name)).toEqual(expect.arrayContaining([...handlers.values()]));
});

it('serves every controller, but only health from a projector', () => {
  const declared = matchesIn(sources('apps/server/**/*.controller.ts'), /export class (\w+Controller)\b/g);
  expect(sorted(controllersOf('api').map(({ name }) => name))).toEqual(sorted(declared.map(([, name]) => name!)));
  expect(controllersOf('projector').map(({ name }) => name)).toEqual(['HealthController']);
});
