import { versionText } from './configuration';
import { encodeVersion } from './version';

it.each([
  ['linux', 'ubuntu', '22.04', '22.04'],
  ['linux', 'Ubuntu', '22.4.3', '22.04.3'],
  ['linux', 'ubuntu', '24.10', '24.10'],
  ['linux', undefined, '24.04', '24.04'],
  ['linux', undefined, '5.4', '5.4'],
  ['linux', 'sles', '15.4', '15.4'],
  ['ios', undefined, '18.4.0', '18.4'],
])('shows %s %s %s as %s', (platform, version_name, version, text) => {
  const machine = { platform, version_name, architecture: 'arm64', is_simulator: false };
  expect(versionText({ ...machine, version: encodeVersion(version) })).toBe(text);
});
