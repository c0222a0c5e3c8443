import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { machine, release } from 'node:os';

export interface Machine {
  platform: string;
  version: string;
  version_name?: string;
  architecture: string;
}

const PLATFORMS = new Map([
  ['darwin', 'mac'],
  ['win32', 'win'],
]);
const ARCHITECTURES = new Map([
  ['aarch64', 'arm64'],
  ['amd64', 'x86_64'],
]);

/** The version is coarse on purpose: every other value starts another history, and hosted runners update weekly. */
export function thisMachine(): Machine {
  const architecture = ARCHITECTURES.get(machine().toLowerCase()) ?? machine();
  return { platform: PLATFORMS.get(process.platform) ?? process.platform, ...systemVersion(), architecture };
}

function systemVersion(): Pick<Machine, 'version' | 'version_name'> {
  const major = (text: string | null): string => /^\d+/.exec(text ?? '')?.[0] ?? '0';
  if (process.platform === 'darwin') {
    return { version: major(spawnSync('sw_vers', ['-productVersion'], { encoding: 'utf8' }).stdout) };
  }
  if (process.platform !== 'linux') return { version: major(release()) };
  const osRelease = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
  return {
    version: /^VERSION_ID="?(\d{1,4}(\.\d{1,3})?)\b/m.exec(osRelease)?.[1] ?? '0',
    version_name: /^ID="?([\w.-]+)/m.exec(osRelease)?.[1],
  };
}
