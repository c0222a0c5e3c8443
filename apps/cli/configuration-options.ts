import type { Command } from 'commander';
import type { Configuration } from '@libs/domain/configurations/configuration';

const FLAGS = {
  platform: ['--platform <name>', 'such as linux, mac or win'],
  version: ['--version <a.b.c>', "the system's version"],
  versionName: ['--version-name <name>', 'such as ubuntu or Sonoma'],
  architecture: ['--architecture <name>', 'such as x86_64 or arm64'],
  model: ['--model <name>', 'the device'],
  style: ['--style <name>', 'such as debug or release'],
  flavor: ['--flavor <name>', 'whatever else sets a job apart, such as py312'],
  sdk: ['--sdk <name>', 'separates runs, but not their histories'],
} as const;

/** Under their names in the API. */
export type ConfigurationFields = Partial<Record<keyof Configuration, string>>;

export type ConfigurationOptions = Partial<Record<keyof typeof FLAGS, string>> & { simulator?: boolean };

export function withConfigurationOptions(command: Command, heading: string): Command {
  command.optionsGroup(heading);
  for (const [flag, description] of Object.values(FLAGS)) command.option(flag, description);
  return command.option('--simulator', 'the device is simulated').optionsGroup('Options:');
}

/** Those that were given, under the API's names. */
export function configurationFields({ simulator, versionName, ...options }: ConfigurationOptions): ConfigurationFields {
  const { platform, version, architecture, model, style, flavor, sdk } = options;
  const is_simulator = simulator ? 'true' : undefined;
  const fields = {
    platform,
    version,
    version_name: versionName,
    architecture,
    model,
    style,
    flavor,
    sdk,
    is_simulator,
  };
  return Object.fromEntries(
    Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined),
  );
}
