import { execFileSync } from 'node:child_process';
import { scratchFolder } from './cleanup';

/** A real repository in a scratch folder. */
export class GitRepository {
  readonly path = scratchFolder();

  constructor() {
    this.git(['init', '--quiet', '--initial-branch=main']);
  }

  git(args: string[], environment: Record<string, string> = {}) {
    const identity = ['-c', 'user.name=Test Author', '-c', 'user.email=author@example.test'];
    const env = { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', ...environment };
    return execFileSync('git', [...identity, ...args], { cwd: this.path, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  commit(message: string, timestamp: number) {
    this.git(['commit', '--allow-empty', '--quiet', '-m', message], { GIT_COMMITTER_DATE: `${timestamp} +0000` });
    return this.git(['rev-parse', 'HEAD']);
  }
}
