import { namesAsTwin } from './test-names';
import { readReports, type ReportedRun } from './read-reports';

const WRITERS: Record<string, (titles: string[]) => string> = {
  XML: (titles) => `<testsuite>${titles.map((title) => `<testcase name="${title}"/>`).join('')}</testsuite>`,
  JSON: (titles) => JSON.stringify({ passes: titles.map((title) => ({ title })), failures: [] }),
  TAP: (titles) => `1..${titles.length}\n${titles.map((title) => `ok - ${title}\n`).join('')}`,
};
const [A, B, C] = ['\xe0\xe1', '\xe2\xe3', '\xe4\xe5'];

describe.each(Object.entries(WRITERS))('names in %s that are not UTF-8', (_, write) => {
  const read = (...titles: string[]): ReportedRun =>
    readReports([{ name: 'f', bytes: Buffer.from(write(titles), 'latin1') }]);

  it('go by their bytes, whatever their neighbours are', () => {
    const { name } = read(A, B).tests[1]!;
    expect(name).toMatch(/^\ufffd\ufffd \([0-9a-f]{8}\)$/);
    expect(read(B, C, A).tests[0]!.name).toBe(name);
  });

  it('get nothing added when alone, and can still be matched', () => {
    const [alone] = read(B).tests;
    expect(alone!.name).toBe('\ufffd\ufffd');
    expect(namesAsTwin(alone!)).toContain(read(A, B).tests[1]!.name);
  });

  it('are one test if their bytes are the same', () => {
    expect(read(A, A).tests).toHaveLength(1);
  });
});
