import type { Command } from 'commander';
import { withConfigurationOptions } from '../configuration-options';

/** The flags that `describeRun` reads. */
export function withRunOptions(command: Command): Command {
  command
    .optionsGroup('The commit and build (default: from the git checkout and the CI):')
    .option('--repository <name>', "the repository's name")
    .option('--branch <name>', 'a pull request gets pull/NUMBER')
    .option('--commit <hash>', 'the commit that was tested')
    .option('--commit-time <seconds>', "that commit's time")
    .option('--link <url>', "the build's page")
    .option('--timestamp <seconds>', 'when the run started (default: now)');
  return withConfigurationOptions(command, 'The configuration (default: from this machine):');
}
