const swc = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  },
};

export default {
  roots: ['apps', 'libs', 'test'],
  testRegex: String.raw`\.spec\.ts$`,
  transform: { [String.raw`\.ts$`]: ['@swc/jest', swc] },
  moduleNameMapper: { '^@libs/(.*)$': '<rootDir>/libs/$1', [String.raw`^(\.{1,2}/.*)\.js$`]: '$1' },
  globalSetup: './test/support/servers/start-servers.mjs',
  globalTeardown: './test/support/servers/stop-servers.mjs',
  testSequencer: './test/support/slow-first-sequencer.mjs',
  testTimeout: 60_000,
  // Most of a test's time is spent in the servers that it starts, so even two cores can use two workers.
  maxWorkers: 2,
};
