import {
  type Chain,
  type ClangProfile,
  type CompiledFunction,
  type Header,
  type Include,
  NAMES_KEPT,
  type Template,
} from '@libs/domain/build-times/build-profile';
import { groupedBy, sumOf } from '@libs/support/collections';
import { compareText } from '@libs/support/text-order';
import { isHeader } from './header-paths';
import type { IncludeData } from './include-totals';
import type { TraceData } from './trace-totals';

/** These keep the profile of any build to a few megabytes. */
const MOST = { files: 30_000, headers: 15_000, includes: 60_000, tree: 3000, chained: 30, chains: 6 };

/** `paths` are those of the files, by their numbers. */
export function clangProfileOf(
  { files: unsorted, includes: found, templates, functions }: TraceData,
  paths: readonly string[],
  demangle: (name: string) => string,
): ClangProfile {
  const all = unsorted.toSorted((a, b) => b.us - a.us || a.number - b.number);
  const files = all.slice(0, MOST.files);
  const filePlaces = new Map(files.map(({ number }, at) => [number, at]));
  const numbers = [...found.headers.keys()].sort((a, b) => bySlowestPath(found.headers[a]!, found.headers[b]!));
  const places = new Map(numbers.slice(0, MOST.headers).map((number, at) => [number, at]));
  const [includes, fileIncludes] = [
    slowestIncludes(found.includes, places, places),
    slowestIncludes(found.fileIncludes, filePlaces, places),
  ];
  const chains = chainsOf(found, numbers);
  const named = functions.map(({ name, file, us }) => ({ name: demangle(name), file: paths[file]!, us }));
  return {
    traces: all.length,
    compile_us: sumOf(all, ({ us }) => us),
    frontend_us: sumOf(all, ({ frontend_us }) => frontend_us),
    backend_us: sumOf(all, ({ backend_us }) => backend_us),
    granularity_us: all.reduce((least, { shortestUs }) => Math.min(least, shortestUs), all[0]?.shortestUs ?? 0),
    cut_us: Math.max(includes.cutUs, fileIncludes.cutUs),
    files: files.map(({ number, shortestUs, beganUs, ...times }) => ({ path: paths[number]!, ...times })),
    headers: [...places.keys()].map((number) => ({
      ...found.headers[number]!,
      ...(chains.has(number) && { chains: chains.get(number) }),
    })),
    includes: includes.kept,
    file_includes: fileIncludes.kept,
    tree: slowestBranches(found.tree, places),
    templates: slowestTemplates(templates.templates),
    template_sets: slowestTemplates(templates.sets),
    functions: slowestFunctions(named),
  };
}

const bySlowestPath = (a: Header, b: Header): number => b.us - a.us || compareText(a.path, b.path);

function slowestIncludes(
  includes: readonly Include[],
  fromPlaces: ReadonlyMap<number, number>,
  toPlaces: ReadonlyMap<number, number>,
): { kept: Include[]; cutUs: number } {
  const placed: Include[] = [];
  let cutUs = 0;
  for (const [from, to, us, count] of includes) {
    if (fromPlaces.has(from) && toPlaces.has(to)) placed.push([fromPlaces.get(from)!, toPlaces.get(to)!, us, count]);
    else cutUs = Math.max(cutUs, us);
  }
  placed.sort((a, b) => b[2] - a[2] || a[0] - b[0] || a[1] - b[1]);
  return { kept: placed.slice(0, MOST.includes), cutUs: Math.max(cutUs, placed[MOST.includes]?.[2] ?? 0) };
}

/** No node is slower than its parent, so the slowest hang together. */
function slowestBranches(tree: readonly Include[], headerPlaces: ReadonlyMap<number, number>): Include[] {
  const places = new Map([[-1, -1]]);
  const kept: Include[] = [];
  for (const node of [...tree.keys()].sort((a, b) => tree[b]![2] - tree[a]![2] || a - b).slice(0, MOST.tree)) {
    const [parent, header, us, count] = tree[node]!;
    if (places.has(parent) && headerPlaces.has(header))
      places.set(node, kept.push([places.get(parent)!, headerPlaces.get(header)!, us, count]) - 1);
  }
  return kept;
}

/** For the headers that a report lists, the most frequent ways in. */
function chainsOf({ headers, tree }: IncludeData, slowestFirst: readonly number[]): Map<number, Chain[]> {
  const lists = [
    slowestFirst,
    slowestFirst.filter((number) => headers[number]!.direct),
    slowestFirst.toSorted((a, b) => headers[b]!.self_us - headers[a]!.self_us),
  ];
  const listed = new Set(lists.flatMap((list) => list.slice(0, MOST.chained)));
  const chainAt = ([parent, , us, count]: Include): Chain => {
    const through: string[] = [];
    for (let node = parent; node >= 0; node = tree[node]![0]) through.push(headers[tree[node]![1]]!.path);
    return { through: through.filter(isHeader).reverse(), us, count };
  };
  const byHeader = groupedBy(
    tree.filter(([, header]) => listed.has(header)),
    ([, header]) => header,
  );
  return new Map(
    byHeader.map((nodes) => [
      nodes[0]![1],
      groupedBy(nodes.map(chainAt), ({ through }) => through.join('\n'))
        .map((same) => ({ ...same[0]!, us: sumOf(same, ({ us }) => us), count: sumOf(same, ({ count }) => count) }))
        .sort((a, b) => b.count - a.count || b.us - a.us)
        .slice(0, MOST.chains),
    ]),
  );
}

/** Those that lead in all, and those that lead by self time. */
function slowestTemplates(templates: readonly Template[]): Template[] {
  const slowestBy = (key: 'us' | 'self_us', list: readonly Template[]): Template[] =>
    list.toSorted((a, b) => b[key] - a[key] || compareText(a.name, b.name));
  const leading = (['us', 'self_us'] as const).flatMap((key) => slowestBy(key, templates).slice(0, NAMES_KEPT));
  return slowestBy('us', [...new Set(leading)]);
}

/** A constructor has several mangled names. */
function slowestFunctions(functions: readonly CompiledFunction[]): CompiledFunction[] {
  return groupedBy(functions, ({ name, file }) => `${name}\n${file}`)
    .map((same) => ({ ...same[0]!, us: sumOf(same, ({ us }) => us) }))
    .sort((a, b) => b.us - a.us || compareText(a.name, b.name))
    .slice(0, NAMES_KEPT);
}
