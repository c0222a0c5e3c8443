import type { Measurement } from '@libs/domain/measurements/measurement';
import { quote } from '@libs/support/errors';
import { isObject, type JsonObject, readObject } from '@libs/support/json/values';
import { stableName } from '../test-names';
import { readNumbers } from './numbers';
import { PerfError, withStatus } from './perf-error';
import { aggregate, type Groups, readAggregator } from './webkit-aggregators';
import { kindOfMetric } from './webkit-metrics';

/** Of one test: by metric, and then by aggregator, which is "" for what was measured. */
type Values = Map<string, Map<string, Groups>>;

/** The series of a `tests` map, to any depth. An aggregated one is called `Score:Geometric`. */
export function measurementsOfTests(tests: JsonObject): Measurement[] {
  const measurements: Measurement[] = [];
  const visit = (test: string, given: unknown): Values => {
    const { tests: subtests, metrics } = readObject(given, `the test ${quote(test)}`);
    const children = membersOf(subtests, `the tests of ${quote(test)}`).map(([name, child]) =>
      visit(`${test}/${name}`, child),
    );
    const values: Values = new Map();
    for (const [name, metric] of membersOf(metrics, `the metrics of ${quote(test)}`)) {
      values.set(name, valuesOfMetric(test, name, metric, children));
      for (const [aggregator, groups] of values.get(name)!) {
        const label = aggregator ? `${name}:${aggregator}` : name;
        measurements.push({
          test: stableName(test),
          metric: stableName(label),
          ...(kindOfMetric(name) ?? { unit: '', better: 'lower' }),
          values: readNumbers(groups.flat(), test, label),
        });
      }
    }
    return values;
  };
  withStatus('InvalidTests', () => Object.entries(tests).forEach(([name, test]) => visit(name, test)));
  return measurements;
}

/** PHP writes an empty map as a list. */
const membersOf = (map: unknown, field: string): [string, unknown][] =>
  map == null || (Array.isArray(map) && map.length === 0) ? [] : Object.entries(readObject(map, field));

function valuesOfMetric(test: string, name: string, metric: unknown, children: readonly Values[]): Map<string, Groups> {
  const subject = `${quote(name)} of ${quote(test)}`;
  const { aggregators, current } = Array.isArray(metric) ? { aggregators: metric } : readObject(metric, subject);
  const names = Array.isArray(aggregators) ? aggregators.map(readAggregator) : [];
  const parts = children.flatMap((child) => (child.get(name)?.size ? [child.get(name)!] : []));
  // It has only a baseline or a target, or nothing to aggregate.
  if (current === undefined && (names.length === 0 || parts.length === 0)) return new Map();
  if (names.length === 0) return new Map([['', groupsOf(current, test, name)]]);
  return new Map(
    names.map((aggregator) => {
      if (parts.length === 0) return [aggregator, groupsOf(current, test, name)];
      const matching = parts.map((part) => matchingPart(part, aggregator, subject));
      return [aggregator, aggregate(aggregator, matching, subject)];
    }),
  );
}

function matchingPart(part: ReadonlyMap<string, Groups>, aggregator: string, subject: string): Groups {
  const groups = part.size === 1 ? [...part.values()][0] : part.get(aggregator);
  if (groups) return groups;
  throw new PerfError('NoMatchingAggregatedValueInSubtest', `a subtest of ${subject} has no ${aggregator}`);
}

/** A number, a list, or a list of groups, in which an item may be `[relative time, value]`. */
function groupsOf(current: unknown, test: string, metric: string): Groups {
  const list: unknown[] = Array.isArray(current) ? current : [current];
  const groups = list.length > 0 && list.every(Array.isArray) ? (list as unknown[][]) : [list];
  const valueOf = (item: unknown): unknown => (Array.isArray(item) && item.length === 2 ? item[1] : item);
  return groups.map((group) => readNumbers(group.map(valueOf), test, metric));
}

/** Some test in the map has a metric in WebKit's form. */
export function hasMetrics(tests: unknown): boolean {
  const isMetric = (metric: unknown): boolean => isObject(metric) && 'current' in metric;
  const hasOwn = ({ metrics }: JsonObject): boolean => isObject(metrics) && Object.values(metrics).some(isMetric);
  return (
    isObject(tests) && Object.values(tests).some((test) => isObject(test) && (hasOwn(test) || hasMetrics(test.tests)))
  );
}
