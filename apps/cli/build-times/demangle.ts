import { demanglerBytes } from './own-files';

/** Turns Itanium's and MSVC's mangled names into readable ones, and leaves any other as it is. */
export async function loadDemangler(): Promise<(name: string) => string> {
  // The package's own entry needs a bundler to load its WebAssembly.
  const glue = await import('gecko-profiler-demangle/index_bg.js');
  const { instance } = await WebAssembly.instantiate(demanglerBytes(), { './index_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  return (name) => {
    try {
      return glue.demangle_any(withoutMarks(name));
    } catch {
      return name;
    }
  };
}

/** The ABI tags of libstdc++ and libc++ only clutter a name, and the demangler misreads some. Objective-C's start with a byte of their own. */
function withoutMarks(name: string): string {
  if (name.startsWith('\u0001')) return name.slice(1);
  return name.startsWith('_Z') ? name.replace(/B(5cxx11|6v\d{5}|7v\d{6}|8[a-z]{2}\d{6}|9[a-z]{3}\d{6})/g, '') : name;
}
