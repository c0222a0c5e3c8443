import { isDeepStrictEqual } from 'node:util';
import { branchOf } from '@libs/domain/commits/branches';
import { likelierDefault } from '@libs/domain/projects/default-branch';
import { repositoriesOf } from '@libs/domain/projects/project';
import type { ReadModel } from '../read-model';
import { runsByTime } from '../runs/runs.tables';
import { historyOf } from '../shared/runs/run-key';
import { namedDefaultBranches, repositorySets, testedHistories } from './projects.tables';

/** Which repositories each suite has been run on. Queries work the projects out from that. */
export const projects: ReadModel = {
  name: 'projects',
  version: 1,
  tables: [repositorySets, testedHistories, namedDefaultBranches],

  async onRun({ keys, commits }, { batch }) {
    for (const key of keys) {
      const { suite, repositorySet, branch, startTime } = key;
      const history = await batch.get(testedHistories, historyOf(key));
      if (!history || startTime < history.firstRun)
        batch.put(testedHistories, { ...historyOf(key), firstRun: startTime });
      const known = await batch.get(repositorySets, { suite, repositorySet });
      const tested = { branch: branchOf(branch), firstRun: startTime };
      const row = {
        suite,
        repositorySet,
        repositories: known?.repositories ?? repositoriesOf(commits),
        firstRun: Math.min(startTime, known?.firstRun ?? startTime),
        tested: likelierDefault(tested, known?.tested ?? tested),
      };
      if (!known || !isDeepStrictEqual({ ...known }, row)) batch.put(repositorySets, row);
    }
  },

  async onWithdrawal({ keys, commits }, { batch }) {
    for (const key of keys) {
      if ((await batch.rowsWithLast(runsByTime, historyOf(key))).length > 0) continue;
      batch.delete(testedHistories, historyOf(key));
      const set = { suite: key.suite, repositorySet: key.repositorySet };
      const left = (await batch.rows(testedHistories, set)).map(({ branch, firstRun }) => ({
        branch: branchOf(branch),
        firstRun,
      }));
      if (left.length === 0) {
        batch.delete(repositorySets, set);
        continue;
      }
      batch.put(repositorySets, {
        ...set,
        repositories: (await batch.get(repositorySets, set))?.repositories ?? repositoriesOf(commits),
        firstRun: left.reduce((first, { firstRun }) => Math.min(first, firstRun), Infinity),
        tested: left.reduce(likelierDefault),
      });
    }
  },

  onEvent(event, { batch }) {
    if (event.type === 'DefaultBranchNamed') batch.put(namedDefaultBranches, event.data);
  },
};
