import { DIRECTIONS } from '@libs/domain/measurements/measurement';
import { invalid, readObject, readText } from '@libs/support/json/values';
import type { ReportSink } from '../report';
import { readNumbers } from './numbers';

const FIELD = 'test_results.measurements';

/** Those of a saved upload. It has its own tests, so none is added. */
export function readOwnMeasurements(list: unknown, sink: ReportSink): void {
  if (!Array.isArray(list)) throw invalid(FIELD, 'a list', list);
  list.forEach((item: unknown, at) => {
    const field = `${FIELD}[${at}]`;
    const given = readObject(item, field);
    const [test, metric] = [readText(given.test, `${field}.test`), readText(given.metric, `${field}.metric`)];
    const better = DIRECTIONS.find((word) => word === given.better);
    if (!better && given.better != null) throw invalid(`${field}.better`, DIRECTIONS.join(' or '), given.better);
    if (!Array.isArray(given.values)) throw invalid(`${field}.values`, 'a list', given.values);
    const unit = given.unit ? readText(given.unit, `${field}.unit`) : '';
    sink.measure({ test, metric, unit, better, values: readNumbers(given.values, test, metric) });
  });
}
