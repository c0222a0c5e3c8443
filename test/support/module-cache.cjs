// Much of a start of resultsdb goes to finding and compiling modules, and the tests start it over a thousand times.
// Preloaded, this lets the first processes leave that work for the later ones. The folder lasts for one run of Jest,
// so nothing in it is stale. Node 20 has no such cache, and that of Node 22 saves only the compiling.
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { basename, dirname, join } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');
const { threadId } = require('node:worker_threads');

const WORTH_SAVING = 10;
/** Most servers are killed, so they cannot wait for their exit. */
const SAVE_AFTER_MS = 2000;
/** Only Node's own loader can serve an ES module or an `import()`. */
const NEEDS_NODE = /^(import|export) |(?<![{<|] ?|typeof )\bimport\(/m;

const { _resolveFilename: resolveFilename, _extensions: loaders } = Module;
const loadScript = loaders['.js'];
const compile = Module.prototype._compile;

function run(module, script) {
  const require = Object.assign((request) => module.require(request), {
    resolve: (request, options) => resolveFilename.call(Module, request, module, false, options),
    main: process.mainModule,
    cache: Module._cache,
  });
  const { exports, filename } = module;
  return script.runInThisContext().call(exports, exports, require, module, filename, dirname(filename));
}

function useCache(file) {
  // The file that each request led to, and each file's source with V8's code for it.
  const { paths, modules } = existsSync(file) ? deserialize(readFileSync(file)) : { paths: {}, modules: new Map() };
  const unsaved = [];

  Module._resolveFilename = (request, parent, isMain, options) => {
    if (!parent?.path || options) return resolveFilename.call(Module, request, parent, isMain, options);
    return (paths[`${parent.path}\n${request}`] ??= resolveFilename.call(Module, request, parent, isMain));
  };

  loaders['.js'] = (module, filename) => {
    if (!modules.has(filename)) return loadScript(module, filename);
    const { source, cachedData } = modules.get(filename);
    run(module, new Script(source.toString(), { filename, cachedData }));
  };

  Module.prototype._compile = function (text, filename, format) {
    if (format === 'module' || NEEDS_NODE.test(text)) return compile.call(this, text, filename, format);
    const source = Module.wrap(text.replace(/^#!.*/, ''));
    const script = new Script(source, { filename });
    unsaved.push({ filename, source, script });
    return run(this, script);
  };

  // Late, so that V8 also has the code of the functions that were called.
  function save() {
    if (unsaved.length < WORTH_SAVING) return;
    for (const { filename, source, script } of unsaved.splice(0))
      modules.set(filename, { source: Buffer.from(source), cachedData: script.createCachedData() });
    const draft = `${file}.${process.pid}.${threadId}`;
    writeFileSync(draft, serialize({ paths, modules }));
    renameSync(draft, file);
  }
  process.on('exit', save);
  setTimeout(save, SAVE_AFTER_MS).unref();
}

// A worker thread's entry is known only once it is loaded.
loaders['.js'] = (module, entry) => {
  const isServer = ['serve', 'demo'].includes(process.argv[2]);
  useCache(join(process.env.TEST_MODULE_CACHE, isServer ? 'server' : basename(entry)));
  loaders['.js'](module, entry);
};
