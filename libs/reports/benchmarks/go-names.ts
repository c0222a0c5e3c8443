const PROCESSORS = /-([2-9]|[1-9]\d+)$/;

/**
 * What takes GOMAXPROCS off the names of one run of a test program. With one processor Go adds nothing, and a name may end in
 * `-8` itself, so the number goes only if all names have it. With `-cpu 1,4` the numbers stay, since they are the user's choice.
 * `bare` are names that are known to have none, as -v prints them.
 */
export function withoutProcessors(written: readonly string[], bare: ReadonlySet<string>): (name: string) => string {
  const endings = new Set(written.map((name) => (bare.has(name) ? '' : (PROCESSORS.exec(name)?.[0] ?? ''))));
  const [ending] = endings;
  // A function's own name cannot have a hyphen.
  if (endings.size === 0) return (name) => (name.includes('/') ? name : name.replace(PROCESSORS, ''));
  if (endings.size > 1 || !ending) return (name) => name;
  return (name) => (name.endsWith(ending) && !bare.has(name) ? name.slice(0, -ending.length) : name);
}
