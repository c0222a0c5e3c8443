import type { JsonObject } from '@libs/support/json/values';
import { afterFailures, type Findings } from '../findings';
import { asAmount, asText } from '../json/json-reader';
import { asObject, textsIn } from '../json/loose-values';
import type { Attempt } from '../report';
import { portablePath } from '../test-names';
import { describeFailure } from '../text';
import { CUT_OFF, type EventReader, NEVER_ENDED } from './event-reader';

const RESULTS: Record<string, Attempt> = { success: 'PASS', failure: 'FAIL', error: 'ERROR' };

interface Test {
  name: string;
  file?: string;
  startedAt?: number;
  milliseconds?: number;
  result?: Attempt;
  isHidden?: boolean;
  retries: number;
  errors: string[];
  printed: string[];
}

/** Tests are held to the end of their run, since an error can come after a test has passed. */
export class DartReader implements EventReader {
  private readonly files = new Map<unknown, string | undefined>();
  private readonly tests = new Map<unknown, Test>();
  private isOpen = false;

  constructor(private readonly found: Findings) {}

  take(event: JsonObject): void {
    if (event.type === 'start') {
      this.finish();
      this.isOpen = true;
    } else if (event.type === 'suite') {
      const { id, path } = asObject(event.suite);
      this.files.set(id, asText(path));
    } else if (event.type === 'testStart') {
      const { id, name, suiteID } = asObject(event.test);
      this.isOpen = true;
      this.tests.set(id, newTest(asText(name), this.files.get(suiteID), asAmount(event.time)));
    } else if (event.type === 'done') {
      const before = this.found.failures;
      this.isOpen = false;
      this.finish();
      if (event.success === false) this.found.expectFailureSince(before);
      else if (event.success !== true) this.found.doubt('The run was interrupted');
    } else if (event.testID !== undefined) {
      this.takeOfTest(event);
    }
  }

  finish(): void {
    for (const { name, file, result, isHidden, retries, milliseconds, errors, printed } of this.tests.values()) {
      if (isHidden && (result === 'PASS' || result === 'SKIP')) continue;
      const shownFile = file && portablePath(file);
      this.found.add({
        // Loading a file is a test too, whose name has the file's path.
        path: [shownFile, file && name === `loading ${file}` ? '(loading)' : name],
        file,
        attempts: afterFailures(retries, result ?? 'ERROR'),
        milliseconds,
        ...describeFailure(
          result ? errors.at(-1)?.split('\n\n', 1)[0] : NEVER_ENDED,
          errors.join('\n\n'),
          printed.join('\n'),
        ),
      });
    }
    this.tests.clear();
    if (this.isOpen) this.found.doubt(CUT_OFF);
  }

  private takeOfTest(event: JsonObject): void {
    const test = this.tests.get(event.testID) ?? newTest();
    if (event.type !== 'print') this.tests.set(event.testID, test);
    if (event.type === 'print') {
      const message = asText(event.message) ?? '';
      if (message === `Retry: ${test.name}`) test.retries++;
      else test.printed.push(message);
    } else if (event.type === 'error') {
      test.errors.push(textsIn([event.error, event.stackTrace]).join('\n\n'));
      if (test.result === 'PASS' || test.result === 'SKIP') test.result = event.isFailure === true ? 'FAIL' : 'ERROR';
    } else if (event.type === 'testDone') {
      test.result = event.skipped === true ? 'SKIP' : this.found.attemptOf(RESULTS, event.result);
      test.isHidden = event.hidden === true;
      test.milliseconds = asAmount((asAmount(event.time) ?? NaN) - (test.startedAt ?? NaN));
    }
  }
}

function newTest(name = '', file?: string, startedAt?: number): Test {
  return { name, file, startedAt, retries: 0, errors: [], printed: [] };
}
