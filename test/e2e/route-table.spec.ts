import { once } from 'node:events';
import { request } from 'node:http';
import { RequestMethod } from '@nestjs/common';
import 'reflect-metadata';
import { ACCESS } from '../../apps/server/http/access/access.decorator';
import { AccessGuard } from '../../apps/server/http/access/access.guard';
import { controllersOf } from '../support/nest-modules';
import { TestServer } from '../support/server';
import { upload } from '../support/uploads';

/** From the controllers themselves, so that a route which the OpenAPI document leaves out is here too. */
const routes = controllersOf('all').flatMap((controller) =>
  Object.getOwnPropertyNames(controller.prototype).flatMap((name) => {
    const handler = Object.getOwnPropertyDescriptor(controller.prototype, name)!.value;
    if (name === 'constructor' || !Reflect.hasMetadata('path', handler)) return [];
    return [Reflect.getMetadata('path', handler)].flat().map((path: string) => ({
      method: RequestMethod[Reflect.getMetadata('method', handler)]!,
      path: `/${Reflect.getMetadata('path', controller)}/${path}`.replace(/\/+/g, '/').replace(/(?<=.)\/$/, ''),
      permission: (Reflect.getMetadata(ACCESS, handler) ?? Reflect.getMetadata(ACCESS, controller))?.permission,
    }));
  }),
);

async function statusOf(server: TestServer, { method, path }: (typeof routes)[0], headers: Record<string, string>) {
  const sending = request(server.url + path.replaceAll(':', ''), { method, headers, agent: false });
  const [response] = await once(sending.end(method === 'GET' ? undefined : '{}'), 'response');
  // The event stream has no end.
  response.destroy();
  return response.statusCode;
}

it('declares who may call each route, and opens only those that hold no data', () => {
  expect(routes.filter(({ permission }) => !permission)).toEqual([]);
  const open = routes
    .filter(({ permission }) => permission === 'anyone')
    .map(({ method, path }) => `${method} ${path}`);
  const pages = [
    '',
    'search',
    'suites',
    'investigate',
    'run',
    'pull',
    'pulls',
    'test',
    'regressions',
    'causes',
    'flaky',
    'quarantine',
    'expectations',
    'performance',
    'chart',
    'builds',
    'build',
    'compare',
    'commits',
    'commit',
    'documentation',
    'status',
  ];
  const others = [
    'assets/:name',
    '__health',
    '__live',
    'api/openapi.json',
    'api/site',
    'resultsdb.mjs',
    'archive-files/:ticket/:path',
  ];
  expect(open.sort()).toEqual([...pages, ...others].map((path) => `GET /${path}`).sort());
  expect(routes.filter(({ path, permission }) => path.startsWith('/api/admin/') !== (permission === 'admin'))).toEqual(
    [],
  );
});

it('refuses a route that declares nothing', async () => {
  const context: any = { getHandler: () => () => undefined, getClass: () => class {} };
  expect(await new AccessGuard({} as any, {} as any).canActivate(context)).toBe(false);
});

it('lets each key through to its own routes and no others', async () => {
  const server = await TestServer.start({
    environment: {
      RESULTSDB_READ_KEYS: 'old-read,read',
      RESULTSDB_UPLOAD_KEYS: 'upload',
      RESULTSDB_ADMIN_KEYS: 'admin',
    },
  });
  // An archive's ticket stands in for a read key.
  const guarded = routes.filter(
    ({ permission, path }) => permission !== 'anyone' || path.startsWith('/archive-files/'),
  );
  for (const route of guarded) {
    for (const key of route.permission === 'anyone' ? [''] : ['', 'wrong', 'old-read', 'read', 'upload', 'admin']) {
      const status = await statusOf(server, route, key ? { authorization: `Bearer ${key}` } : {});
      const isOwn = route.permission === 'check' ? /read|upload/.test(key) : key.endsWith(route.permission);
      const expected = key === '' || key === 'wrong' ? 401 : key === 'admin' || isOwn ? 'let through' : 403;
      expect({
        ...route,
        key,
        status: [401, 403, 405].includes(status) || status >= 500 ? status : 'let through',
      }).toEqual({
        ...route,
        key,
        status: expected,
      });
    }
  }
  expect(await server.read('/api/site')).toEqual({
    may_read: false,
    may_triage: false,
    may_administer: false,
    has_keys: true,
  });
});

it('lets no page of another origin write to, or administer, a keyless server', async () => {
  const server = await TestServer.start();
  const strangers: Record<string, string>[] = [
    { origin: 'https://other.test' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    // A name of theirs that now points to loopback.
    { host: 'other.test', origin: 'http://other.test' },
    { host: 'other.test' },
  ];
  for (const route of routes.filter(({ permission }) => permission === 'upload' || permission === 'admin')) {
    for (const headers of strangers)
      expect({ ...route, headers, status: await statusOf(server, route, headers) }).toMatchObject({ status: 403 });
  }
  expect(await server.events()).toEqual([]);
  expect((await server.post('/api/upload', upload(), { origin: server.url })).status).toBe(200);
});
