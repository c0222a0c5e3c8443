import type { VNode } from 'preact';
import { href, requestTo } from '@libs/api/requests';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { timeText } from '@libs/support/wording';
import { CommitOutcome, useOutcomes } from '../commits/commit-outcome';
import { useSourceLinks } from '../commits/use-source-links';
import { COMMIT_KEYS, picked, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { isForeign, type Scope, useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { CommitLink, subjectOf } from '../parts/commit-links';
import { Choose } from '../parts/controls';
import { BranchInput, OtherFilters, RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { DataTable, Facts, useFirst } from '../parts/lists';
import { Page } from '../parts/page';
import { ProjectChoice } from '../parts/project-choice';
import { Empty, Loaded } from '../parts/states';

const DEFAULT_LIMIT = 1000;

export function CommitsPage(): VNode {
  const query = useQuery();
  const scope = useScope();
  const repositories = useApi(requestTo('GET /api/commits/branches', { query: { limit: 1 } }));
  const names = Object.keys(repositories.data ?? {}).filter((name) => !isForeign(scope, name));
  const commits = useApi(
    names.length > 0
      ? requestTo('GET /api/commits', {
          query: { limit: DEFAULT_LIMIT, ...picked(query, [...COMMIT_KEYS, 'limit']), ...scope.asked },
        })
      : undefined,
  );
  return (
    <Page title="Commits">
      <div class="filters">
        <ProjectChoice />
        <Choose name="repository_id" label="Repository" any="All" options={names.map((name) => [name, name])} />
        <BranchInput />
        <RangeInputs />
      </div>
      <OtherFilters names={UNLISTED_COMMIT_KEYS.filter((name) => query.has(name) && name !== 'repository_id')} />
      <Loaded of={repositories}>
        {() =>
          names.length === 0 ? (
            <Empty title="No commits yet">
              Each upload brings its own. The <a href="/">home page</a> shows how to send one.
            </Empty>
          ) : (
            <Loaded of={commits}>{(found) => <CommitTable commits={found.toReversed()} />}</Loaded>
          )
        }
      </Loaded>
    </Page>
  );
}

const resultsLink = (commit: Commit, { chosen, defaultBranch }: Scope): string =>
  href('/investigate', {
    project: chosen.project,
    repository_id: commit.repository_id,
    ref: commit.hash ?? `r${commit.revision}`,
    branch: commit.branch === defaultBranch ? undefined : commit.branch,
  });

function CommitTable({ commits }: { commits: readonly Commit[] }): VNode {
  const scope = useScope();
  const [shown, more] = useFirst(commits, 50);
  const [outcomes, sourceLinkOf] = [useOutcomes(shown), useSourceLinks()];
  const hasSource = shown.some(sourceLinkOf);
  const hasRepositories = scope.project?.repositories.length !== 1;
  return (
    <>
      <DataTable
        label="Commits"
        headings={['Commit', 'Tests', 'Message', 'Author', 'When', ...(hasSource ? ['Source'] : [])]}
        of={shown}
        first={Infinity}
      >
        {(commit) => (
          <>
            <th scope="row" class="nowrap">
              {hasRepositories && `${commit.repository_id} `}
              <CommitLink commit={commit} />
            </th>
            <td class="nowrap">
              <CommitOutcome commit={commit} of={outcomes} link={resultsLink(commit, scope)} />
            </td>
            <td class="wide">{subjectOf(commit) || <span class="quiet">No message was sent</span>}</td>
            <td class="nowrap">{commit.author?.name}</td>
            <td class="nowrap quiet">{timeText(commit.timestamp)}</td>
            {hasSource && (
              <td>
                <SourceLink to={sourceLinkOf(commit)}>Diff</SourceLink>
              </td>
            )}
          </>
        )}
      </DataTable>
      {more && <p>{more}</p>}
    </>
  );
}

function SourceLink({ to, children }: { to?: string; children: string }): VNode | null {
  return to ? (
    <a href={to} rel="noreferrer">
      {children}
    </a>
  ) : null;
}

export function CommitPage(): VNode {
  const commits = useApi(
    requestTo('GET /api/commits', { query: { ...picked(useQuery(), COMMIT_KEYS), ...useScope().asked } }),
  );
  return (
    <Page title="Commit">
      <Loaded of={commits}>
        {(found) =>
          found.length === 1 ? (
            <OneCommit commit={found[0]!} />
          ) : (
            <>
              <p>Several commits match. Choose one.</p>
              <CommitTable commits={found.toReversed()} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function OneCommit({ commit }: { commit: Commit }): VNode {
  const { repository_id, branch, hash, revision, identifier, author, timestamp, message } = commit;
  const scope = useScope();
  const { commitLink } = useLinks();
  const itself = { project: scope.chosen.project, repository_id, branch, uuid: uuidOf(commit) };
  const [previous] = useApi(requestTo('GET /api/commits/previous', { query: itself })).data ?? [];
  const [next] = useApi(requestTo('GET /api/commits/next', { query: itself })).data ?? [];
  const siblings = Object.values(useApi(requestTo('GET /api/commits/siblings', { query: itself })).data ?? {}).flat();
  const [outcomes, sourceLinkOf] = [useOutcomes([commit]), useSourceLinks()];
  const facts = {
    Tests: <CommitOutcome commit={commit} of={outcomes} link={resultsLink(commit, scope)} />,
    Repository: repository_id,
    Branch: branch,
    Identifier: identifier,
    Hash: hash,
    Revision: revision && `r${revision}`,
    Author: author?.name,
    Time: timeText(timestamp),
  };
  return (
    <>
      <article class="card">
        <h2>
          {commitName(commit)} {subjectOf(commit)}
        </h2>
        <Facts of={facts} />
        {message?.trim().includes('\n') && <pre>{message}</pre>}
        <p class="row">
          <a class="button primary" href={resultsLink(commit, scope)}>
            Results on this commit
          </a>
          {previous && (
            <a class="button" href={commitLink(previous)}>
              Previous
            </a>
          )}
          {next && (
            <a class="button" href={commitLink(next)}>
              Next
            </a>
          )}
          <SourceLink to={sourceLinkOf(commit)}>In source control</SourceLink>
        </p>
      </article>
      {siblings.length > 0 && (
        <>
          <h2>The other repositories at that time</h2>
          <CommitTable commits={siblings} />
        </>
      )}
    </>
  );
}
