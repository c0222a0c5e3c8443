import type { VNode } from 'preact';
import { useScope } from '../data/scope';
import { BranchInput } from '../parts/filters';
import { Page } from '../parts/page';

export function FirstUpload({ needsKey }: { needsKey: boolean }): VNode {
  const { branch } = useScope();
  const run = {
    suite: 'unit',
    configuration: { platform: 'linux', version: '6.1', architecture: 'x86_64', is_simulator: false },
    commits: [{ repository_id: 'app', branch: 'main', hash: '9fceb02', timestamp: 1_700_000_000 }],
    test_results: { results: { 'math/adds': {}, 'math/divides': { actual: 'FAIL' } } },
  };
  const body = Object.entries(run)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`)
    .join(',\n');
  return (
    <Page
      title="Send the first run"
      lead={`Nothing has been uploaded on the ${branch} branch yet. This page changes as soon as a run comes in.`}
    >
      <h2>From a git checkout</h2>
      <p>Have your test runner write a JUnit, Chromium, WebKit, wptreport or CTRF report, and then run:</p>
      <pre>{`${needsKey ? 'export RESULTS_SERVER_API_KEY=your-upload-key\n' : ''}curl -fsSL --max-redirs 0 -O ${location.origin}/resultsdb.mjs\nnode resultsdb.mjs upload junit.xml --suite unit --server ${location.origin}`}</pre>
      <h2>Or with curl alone</h2>
      <pre>{`curl ${location.origin}/api/upload ${needsKey ? '-H "Authorization: Bearer your-upload-key" ' : ''}-d '{\n${body}\n}'`}</pre>
      <h2>Just looking?</h2>
      <p>
        <code>resultsdb demo</code> serves a generated history. The <a href="/documentation">API's documentation</a>{' '}
        lists every route.
      </p>
      <div class="filters">
        <BranchInput label="Look at another branch" />
      </div>
    </Page>
  );
}
