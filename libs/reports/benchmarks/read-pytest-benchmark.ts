import { asObject, objectsIn } from '../json/loose-values';
import { portablePath } from '../test-names';
import { type Benchmarks, nameIn } from './benchmarks';
import { iterationsOr } from './numbers';

export const isPytestBenchmark = (report: unknown): boolean =>
  objectsIn(asObject(report).benchmarks).some((benchmark) => 'fullname' in benchmark && 'stats' in benchmark) ||
  (Array.isArray(asObject(report).benchmarks) && 'machine_info' in asObject(report));

export function readPytestBenchmark(report: unknown, found: Benchmarks): void {
  for (const { fullname, stats } of objectsIn(asObject(report).benchmarks)) {
    const [file, ...rest] = nameIn(fullname, 'fullname').split('::');
    const { data, mean } = asObject(stats);
    const name = [portablePath(file!), ...rest].join('::');
    found.measure(name, { metric: 'time', unit: 's', better: 'lower' }, iterationsOr(data, mean));
  }
}
