/** What each library may import, besides itself. Imports point one way: toward the domain. */
const layers = {
  domain: [],
  'event-log': ['domain'],
  'read-store': ['domain'],
  reports: ['domain'],
  analysis: ['domain'],
  network: ['domain'],
  integrations: ['network', 'read-store', 'domain'],
  commands: ['event-log', 'reports', 'domain'],
  'read-models': ['read-store', 'event-log', 'reports', 'analysis', 'domain'],
  replay: ['read-models', 'read-store', 'event-log', 'domain'],
};

const layerRules = Object.entries(layers).map(([library, allowed]) => ({
  name: `${library}-imports`,
  from: { path: `^libs/${library}/` },
  to: { path: '^(apps|libs)/', pathNot: `^libs/(${[library, ...allowed].join('|')})/` },
}));

const rules = [
  ...layerRules,
  {
    name: 'adapters-stay-behind-their-port',
    from: { pathNot: '^libs/(event-log|read-store)/|/gridfs-archive-store' },
    to: { path: '^libs/(event-log|read-store)/[^/]+/|^node_modules/(better-sqlite3|mongodb|@eventstore)/' },
  },
  {
    name: 'domain-is-pure',
    from: { path: '^libs/domain/' },
    to: { pathNot: '^libs/domain/|^(node:)?(buffer|crypto|zlib|util|timers/promises)$' },
  },
  {
    name: 'cli-is-a-client',
    comment: 'Apart from `serve`, the command speaks HTTP. It may share the types of the answers.',
    from: { path: '^apps/cli/', pathNot: '^apps/cli/serve' },
    to: {
      path: '^(apps|libs)/',
      pathNot: '^(apps/cli/|apps/version|libs/(domain|reports|analysis|network)/)',
      dependencyTypesNot: ['type-only'],
    },
  },
  {
    name: 'web-is-a-client',
    comment: 'The dashboard speaks HTTP. It may share pure rules, and the types of the answers.',
    from: { path: '^apps/web/' },
    to: { path: '^(apps|libs)/', pathNot: '^(apps/web/|libs/(domain|analysis)/)', dependencyTypesNot: ['type-only'] },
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
