/**
 * The newest commit of a line of first parents that is on a branch. All behind that one are on it too, so it takes
 * steps that double and then halve, and asks about only a few.
 */
export async function firstOnBranch<Commit extends { hash: string }>(
  line: AsyncIterable<Commit>,
  isOnBranch: (commit: Commit) => Promise<boolean>,
): Promise<string | undefined> {
  let stretch: Commit[] = [];
  let step = 1;
  for await (const commit of line) {
    if (stretch.push(commit) < step) continue;
    if (await isOnBranch(commit)) return bisect(stretch, stretch.length - 1, isOnBranch);
    [stretch, step] = [[], 2 * step];
  }
  return bisect(stretch, stretch.length, isOnBranch);
}

/** `high` is the place of a commit that is known to be on the branch, or else the end. */
async function bisect<Commit extends { hash: string }>(
  stretch: Commit[],
  high: number,
  isOnBranch: (commit: Commit) => Promise<boolean>,
): Promise<string | undefined> {
  for (let low = 0; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (await isOnBranch(stretch[middle]!)) high = middle;
    else low = middle + 1;
  }
  return stretch[high]?.hash;
}
