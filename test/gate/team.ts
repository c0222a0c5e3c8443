import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFile } from '../support/cleanup';
import { GitRepository } from '../support/git';
import { FAILS, junit } from '../support/junit';
import { TestServer } from '../support/server';
import { T0 } from '../support/uploads';

export type Variables = Record<string, string>;

let teams = 0;

export const GREEN = { t: '', u: '', v: '' };
export const RED = { ...GREEN, t: FAILS };

/** A real repository, and real clones of it as a CI makes them. */
export class Team {
  readonly name = `app${++teams}`;
  readonly origin = new GitRepository();
  private time = T0;

  constructor(private readonly on: TestServer) {
    this.origin.git(['config', 'uploadpack.allowAnySHA1InWant', 'true']);
  }

  commit(message = 'A change') {
    return this.origin.commit(message, (this.time += 60));
  }

  /** A merge of a new commit into the tip, as a forge makes it. */
  propose({ isReversed = false } = {}) {
    const base = this.origin.git(['rev-parse', 'HEAD']);
    const commitOn = (...parents: string[]) =>
      this.origin.git(
        ['commit-tree', 'HEAD^{tree}', '-m', 'A proposal', ...parents.flatMap((parent) => ['-p', parent])],
        { GIT_COMMITTER_DATE: `${++this.time} +0000` },
      );
    const head = commitOn(base);
    return { base, head, merge: isReversed ? commitOn(head, base) : commitOn(base, head) };
  }

  clone(hash: string, variables: Variables = {}, depth = 1) {
    const clone = new GitRepository();
    clone.git(['remote', 'add', 'origin', `https://example.test/acme/${this.name}.git`]);
    clone.git(['fetch', '-q', `--depth=${depth}`, `file://${this.origin.path}`, hash]);
    clone.git(['checkout', '-q', hash]);
    const run = (...args: string[]) => this.on.cli([...args, '--suite', 'unit'], variables, undefined, clone.path);
    const send =
      (command: string) =>
      (tests: Variables, ...flags: string[]) => {
        writeFileSync(join(clone.path, 'junit.xml'), junit(tests));
        return run(command, 'junit.xml', ...flags);
      };
    const tryUpload = send('upload');
    const upload: typeof tryUpload = async (...args) => {
      const result = await tryUpload(...args);
      expect(result).toMatchObject({ code: 0, stdout: expect.not.stringContaining('not stored') });
      return result;
    };
    return { run, upload, tryUpload, check: send('check') };
  }

  async land(tests: Variables, variables: Variables = onGitHub({})) {
    const build = this.clone(this.commit(), variables);
    await build.upload(tests);
    return build;
  }

  pullOnGitHub(more: Variables = {}) {
    const { base, head, merge } = this.propose();
    const event = { pull_request: { number: 7, base: { ref: 'main', sha: base }, head: { ref: 'topic', sha: head } } };
    return this.clone(merge, { ...onGitHub(event), GITHUB_REF: 'refs/pull/7/merge', GITHUB_SHA: merge, ...more });
  }
}

export const onGitHub = (event: object) => ({
  GITHUB_ACTIONS: 'true',
  GITHUB_REF: 'refs/heads/main',
  GITHUB_EVENT_PATH: scratchFile('event.json', JSON.stringify(event)),
});
