import { commitPageBeside } from './commit-page';

const commit = { repository_id: 'shop', branch: 'main', timestamp: 1, order: 0, hash: 'abc123' };

it.each([
  ['https://github.com/acme/Shop/actions/runs/7', 'https://github.com/acme/Shop/commit/abc123'],
  ['https://git.acme.test/a/b/shop/-/jobs/7', 'https://git.acme.test/a/b/shop/-/commit/abc123'],
  ['https://bitbucket.org/acme/shop/pipelines/results/7', 'https://bitbucket.org/acme/shop/commits/abc123'],
  ['https://github.com/acme/tests/actions/runs/7', undefined],
  ['https://jenkins.acme.test/job/shop/7', undefined],
  ['javascript:alert(1)//shop/actions/runs/7', undefined],
])("finds a commit's page from the build %s", (build, page) => {
  expect(commitPageBeside(build, commit)).toBe(page);
});
