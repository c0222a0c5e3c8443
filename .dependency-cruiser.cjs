/** What each library may import, besides itself. Imports point one way: toward the domain. */
const layers = {
  support: [],
  domain: ['support'],
  network: ['support'],
  'event-log': ['domain', 'support'],
  'read-store': ['domain', 'support'],
  reports: ['domain', 'support'],
  analysis: ['domain', 'support'],
  api: ['analysis', 'domain', 'support'],
  alerts: ['api', 'analysis', 'domain', 'support'],
  integrations: ['network', 'read-store', 'domain', 'support'],
  commands: ['event-log', 'reports', 'domain', 'support'],
  'read-models': ['read-store', 'event-log', 'reports', 'analysis', 'api', 'domain', 'support'],
  replay: ['read-models', 'read-store', 'event-log', 'api', 'domain', 'support'],
};

const layerRules = Object.entries(layers).map(([library, allowed]) => ({
  name: `${library}-imports`,
  from: { path: `^libs/${library}/` },
  to: { path: '^(apps|libs)/', pathNot: `^libs/(${[library, ...allowed].join('|')})/` },
}));

const FREE_OF_SCHEMAS = String.raw`^libs/api/(requests|status-wording)\.ts$`;

const rules = [
  ...layerRules,
  {
    name: 'adapters-stay-behind-their-port',
    from: { pathNot: '^libs/(event-log|read-store)/|/gridfs-archive-store' },
    to: { path: '^libs/(event-log|read-store)/[^/]+/|^node_modules/(better-sqlite3|mongodb|@eventstore)/' },
  },
  {
    name: 'domain-is-pure',
    from: { path: '^libs/(domain|support)/' },
    to: { pathNot: '^libs/(domain|support)/|^node_modules/zod/|^(node:)?(buffer|crypto|zlib|util|timers/promises)$' },
  },
  {
    name: 'cli-is-a-client',
    comment: 'Apart from `serve` and `demo`, the command speaks HTTP, by the routes of libs/api.',
    from: { path: '^apps/cli/', pathNot: '^apps/cli/serve' },
    to: {
      path: '^(apps|libs)/',
      pathNot: '^(apps/cli/|apps/version|libs/(api|domain|support|reports|analysis|network)/)',
    },
  },
  {
    name: 'web-is-a-client',
    comment: 'The dashboard speaks HTTP. It may share pure rules, and the routes of libs/api.',
    from: { path: '^apps/web/' },
    to: {
      path: '^(apps|libs)/',
      pathNot: '^(apps/web/|libs/(api|domain|support|analysis)/)',
    },
  },
  {
    name: 'only-the-server-loads-schemas',
    comment: "The clients' bundles and the worker threads stay free of zod, so they import only the routes' types.",
    from: { pathNot: '^(apps/server|libs/api)/' },
    to: { path: '^libs/api/', pathNot: FREE_OF_SCHEMAS, dependencyTypesNot: ['type-only'] },
  },
  {
    name: 'client-helpers-load-no-schemas',
    from: { path: FREE_OF_SCHEMAS },
    to: { path: '^(libs/api|node_modules/zod)/', dependencyTypesNot: ['type-only'] },
  },
  {
    name: 'areas-stand-alone',
    comment: 'What several areas need belongs in http, runtime or a library.',
    from: { path: '^apps/server/api/([^/]+)/' },
    to: { path: '^apps/server/api/', pathNot: '^apps/server/api/$1/' },
  },
  {
    name: 'plumbing-knows-no-area',
    from: { path: '^apps/server/(http|runtime)/' },
    to: { path: '^apps/server/api/' },
  },
  {
    name: 'read-models-share-only-tables',
    comment: "A read model may read another's tables. Code that several of them need belongs in shared.",
    from: { path: '^libs/read-models/([^/]+)/' },
    to: { path: '^libs/read-models/[^/]+/', pathNot: String.raw`^libs/read-models/($1|shared)/|\.tables\.ts$` },
  },
  { name: 'no-cycles', from: {}, to: { circular: true } },
  { name: 'no-unresolved-imports', from: {}, to: { couldNotResolve: true } },
];

module.exports = {
  forbidden: rules.map((rule) => ({ severity: 'error', ...rule })),
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: String.raw`\.(spec|contract)\.ts$` },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'import', 'node', 'default'] },
  },
};
