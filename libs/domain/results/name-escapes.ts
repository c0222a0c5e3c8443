/** Upstream's pages write "?" as `$3F` and "#" as `$23` in suite and test names. */
export function unescapeName(name: string): string {
  return name.replaceAll('$3F', '?').replaceAll('$23', '#');
}
