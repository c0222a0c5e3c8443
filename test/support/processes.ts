import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { atEnd } from './cleanup';
import { IS_THOROUGH, ROOT } from './requirements';

export const BIN = join(ROOT, 'dist/apps/cli/main.js');

const WITH_MODULE_CACHE = `--require ${JSON.stringify(join(__dirname, 'module-cache.cjs'))}`;

export type Environment = Record<string, string>;

/** Starts a process that neither the developer's own resultsdb settings nor a CI's can reach. */
export function start(command: string, args: string[], environment: Environment = {}, cwd?: string) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(RESULTS(DB|_SERVER)_|CI$|CI_|GITHUB_|GITLAB_|BUILD|CIRCLE|JENKINS_|TF_BUILD|BITBUCKET_|TEAMCITY_|TRAVIS|DRONE|BITRISE|CODEBUILD_|JEST_|NODE_TEST_)/.test(
        name,
      ),
  );
  const env = Object.fromEntries(inherited.filter(([name]) => !/^(https?|no)_proxy$/i.test(name)));
  // resultsdb talks only to loopback here, and reading a bundle of certificates adds 70 ms to each start.
  if (args.includes(BIN)) delete env.NODE_EXTRA_CA_CERTS;
  // Under a wrapper, with a test's own NODE_OPTIONS and in a thorough run, Node loads the modules as it does for users.
  if (args[0] === BIN && !IS_THOROUGH) env.NODE_OPTIONS = `${env.NODE_OPTIONS ?? ''} ${WITH_MODULE_CACHE}`;
  const child = spawn(command, args, { env: { ...env, ...environment }, cwd });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const ended = new Promise<{ code: number | null } & typeof output>((done, fail) => {
    child.on('close', (code) => done({ code, ...output })).on('error', fail);
  });
  atEnd(() => child.kill('SIGKILL') && ended);
  return { child, output, ended };
}

/** A crash and a mistyped flag exit with 1 or 2 as answers do, so a test of an exit code has to rule them out. */
export function withoutCrash<Result extends { stderr: string }>(result: Result) {
  expect(result.stderr).not.toMatch(/^ +at .*:\d+:\d+\)?$|^error: unknown (option|command)/m);
  return result;
}

export async function resultsdb(args: string[], environment: Environment = {}, input?: Buffer, cwd?: string) {
  const { child, ended } = start(process.execPath, [BIN, ...args], environment, cwd);
  child.stdin.end(input);
  return withoutCrash(await ended);
}
