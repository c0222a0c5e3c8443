import { asText } from '../json/json-reader';
import { asObject, objectsIn } from '../json/loose-values';
import { joinName, portablePath } from '../test-names';
import { type Benchmarks, nameIn } from './benchmarks';
import { iterationsOr } from './numbers';

export const isVitestBench = (report: unknown): boolean =>
  objectsIn(asObject(report).files).some((file) => 'filepath' in file && Array.isArray(file.groups));

export function readVitestBench(report: unknown, found: Benchmarks): void {
  for (const { filepath, groups } of objectsIn(asObject(report).files)) {
    // So it is for a file that does not load.
    if (objectsIn(groups).length === 0)
      found.doubt('A file of benchmarks has no results', portablePath(asText(filepath) ?? ''));
    for (const { fullName, benchmarks } of objectsIn(groups)) {
      const [file, ...suites] = nameIn(fullName, 'fullName').split(' > ');
      for (const { name, samples, mean } of objectsIn(benchmarks)) {
        const test = joinName([[portablePath(file!), ...suites].join(' > '), nameIn(name, 'name')]);
        const values = iterationsOr(samples, mean);
        if (values[0] === undefined) found.record(test, 'FAIL', 'It has no result, as when a benchmark throws');
        else found.measure(test, { metric: 'time', unit: 'ms', better: 'lower' }, values);
      }
    }
  }
}
