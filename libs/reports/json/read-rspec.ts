import type { JsonObject } from '@libs/support/json/values';
import type { Findings } from '../findings';
import type { Attempt } from '../report';
import { portablePath } from '../test-names';
import { describeFailure } from '../text';
import { asText } from './json-reader';
import { asObject, fromSeconds, isPositive, objectsIn, textsIn } from './loose-values';

const STATUSES: Record<string, Attempt> = { passed: 'PASS', failed: 'FAIL', pending: 'SKIP' };
/** An example with no description is named after its matcher, which may print an object. */
const ADDRESS = /(?<=\w:0x)[0-9a-f]{8,16}\b/g;

export function readRspec(report: JsonObject, found: Findings): void {
  for (const example of objectsIn(report.examples)) {
    const file = asText(example.file_path);
    const { message, backtrace, class: kind } = asObject(example.exception);
    found.add({
      path: [file && portablePath(file), asText(example.full_description)?.replace(ADDRESS, '*')],
      file,
      attempts: [found.attemptOf(STATUSES, example.status)],
      milliseconds: fromSeconds(example.run_time),
      ...describeFailure(asText(message ?? example.pending_message), asText(kind), textsIn(backtrace).join('\n')),
    });
  }
  const summary = asObject(report.summary);
  if (isPositive(summary.errors_outside_of_examples_count)) {
    const messages = textsIn(report.messages);
    const errors = messages.filter((message) => /error/i.test(message));
    const story = describeFailure(undefined, (errors.length > 0 ? errors : messages).join('\n'));
    found.addError(['(outside of examples)'], story);
  }
  if (isPositive(summary.failure_count)) found.expectFailureSince();
}
