import { text } from 'node:stream/consumers';
import { type Db, ObjectId } from 'mongodb';
import { scratchFile } from '../support/cleanup';
import { describeWithMongod, Mongod, withDatabase } from '../support/servers/mongodb';
import { postArchive, zipOf } from '../support/archives';
import { TestServer } from '../support/server';
import { T0 } from '../support/uploads';
import { GridFsArchiveStore } from '@libs/integrations/archives/gridfs-archive-store';

describeWithMongod('on a MongoDB that wants a login', () => {
  let mongod: Mongod;
  const urlOf = (login: string, database: string) => `${mongod.url.replace('//', `//${login}@`)}/${database}`;
  const asRoot = <T>(database: string, work: (database: Db) => Promise<T>) =>
    withDatabase(`${urlOf('root:root', database)}?authSource=admin`, work);
  const countIn = (name: string, collection = 'files') =>
    asRoot(name, (database) => database.collection(`archives_v1.${collection}`).countDocuments());
  const setRoles = (command: string, name: string, roles: object[]) =>
    asRoot(name, (database) => database.command({ [command]: 'app', pwd: 'secret', roles }));

  /** The address of a new user, who may use that one database. */
  async function newUser(name: string) {
    await setRoles('createUser', name, [{ role: 'readWrite', db: name }]);
    return urlOf('app:secret', name);
  }

  async function withStore<T>(url: string, work: (store: GridFsArchiveStore) => Promise<T>, database?: string) {
    const store = new GridFsArchiveStore(url, database);
    return work(store).finally(() => store.close());
  }
  const put = (url: string, name: string, database?: string) =>
    withStore(url, (store) => store.put(name, scratchFile('archive.zip', name)), database);
  const read = (url: string, name: string) =>
    withStore(url, async (store) => text(await store.read(name, 0, name.length)));

  beforeAll(async () => {
    mongod = await Mongod.start('--auth');
    await withDatabase(`${mongod.url}/admin`, (admin) =>
      admin.command({ createUser: 'root', pwd: 'root', roles: ['root'] }),
    );
  });

  it('serves a user with one database, archives included', async () => {
    const server = await TestServer.start({ environment: { RESULTSDB_MONGODB_URL: await newUser('one') } });
    expect((await postArchive(server, await zipOf({ 'a.txt': 'stored' }))).status).toBe(200);
    expect(await server.read('/archive/a.txt?suite=layout')).toBe('stored');
    expect(await countIn('one')).toBe(1);
    expect((await server.stop()).stderr).not.toContain('Removing expired archives');
  });

  it('opens and expires the archives of both databases, whichever rights the user had when they came', async () => {
    const url = await newUser('two');
    const withRight = (role: string) =>
      setRoles('updateUser', 'two', [
        { role: 'readWrite', db: 'two' },
        { role, db: 'two_archives' },
      ]);
    await put(url, 'first');
    await withRight('readWrite');
    await put(url, 'second');
    await withRight('read');
    await put(url, 'third');
    expect([await countIn('two'), await countIn('two_archives')]).toEqual([2, 1]);
    for (const name of ['first', 'second', 'third']) expect(await read(url, name)).toBe(name);

    await withRight('readWrite');
    await withStore(url, (store) => store.removeBefore(Date.now() / 1000 + 60));
    for (const name of ['two', 'two_archives'])
      expect([await countIn(name), await countIn(name, 'chunks')]).toEqual([0, 0]);
  });

  it('says which right or login is wrong', async () => {
    const url = await newUser('three');
    await expect(put(url, 'a', 'elsewhere')).rejects.toThrow(/not authorized on elsewhere.*readWrite role/);
    await expect(put(url.replace('secret', 'wrong'), 'a')).rejects.toThrow(/Authentication failed.*authSource/);
  });

  it('cleans up in pages, and leaves only the chunks of kept archives and of uploads under way', async () => {
    const url = await newUser('many');
    await put(url, 'recent', 'many');
    const idAt = (n: number) => ObjectId.createFromTime(T0 + n);
    const [expired, stray] = [
      [0, 1500, 2499],
      [700, 2400],
    ];
    const numbers = Array.from({ length: 2500 }, (_, n) => n);
    const underWay = new ObjectId();
    await asRoot('many', async (database) => {
      const files = numbers
        .filter((n) => !stray.includes(n))
        .map((n) => ({ _id: idAt(n), filename: `${n}`, uploadDate: new Date(expired.includes(n) ? 0 : Date.now()) }));
      await database.collection('archives_v1.files').insertMany(files);
      const chunks = [...numbers.map(idAt), underWay].flatMap((files_id) => [1, 2].map((n) => ({ files_id, n })));
      await database.collection('archives_v1.chunks').insertMany(chunks);
      await database.command({ profile: 2 });
    });
    await withStore(url, (store) => store.removeBefore(T0), 'many');

    await asRoot('many', async (database) => {
      const commands = await database.collection('system.profile').find().toArray();
      expect(commands.filter(({ nreturned }) => nreturned > 0)).not.toEqual([]);
      // An answer that grows with the number of archives passes 16 MB in the end.
      expect(commands.filter(({ command, nreturned }) => 'distinct' in command || nreturned > 1000)).toEqual([]);
      const gone = { files_id: { $in: [...expired, ...stray].map(idAt) } };
      expect(await database.collection('archives_v1.chunks').countDocuments(gone)).toBe(0);
    });
    expect([await countIn('many'), await countIn('many', 'chunks')]).toEqual([2495 + 1, 2 * (2495 + 1) + 1]);
  });
});
