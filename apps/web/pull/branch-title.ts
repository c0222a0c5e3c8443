export const branchTitle = (branch: string): string =>
  branch.startsWith('pull/') ? `Pull request ${branch.slice('pull/'.length)}` : branch;
