import { Command, CommanderError } from 'commander';
import { codeOf, InvalidInput, messageOf, Unavailable, Unusable } from '@libs/support/errors';
import { VERSION } from '../version';
import { addCompareCommand } from './analysis/compare.command';
import { addExpectationsCommand } from './analysis/expectations.command';
import { addFlakyCommand } from './analysis/flaky.command';
import { addOutagesCommand } from './analysis/outages.command';
import { addRegressionsCommand } from './analysis/regressions.command';
import { addBuildTimesCommand } from './build-times/build-times.command';
import { addBuildCommand } from './build-times/build.command';
import { addCheckCommand } from './check/check.command';
import { EXIT } from './exit-codes';
import { addImportCommand } from './import/import.command';
import { addBackupCommands } from './maintenance/backup.command';
import { addCommitsCommand } from './maintenance/commits.command';
import { addExportCommand } from './maintenance/export.command';
import { addProjectsCommand } from './maintenance/projects.command';
import { addRebuildCommand } from './maintenance/rebuild.command';
import { addRenameCommand } from './maintenance/rename.command';
import { addRetractCommand } from './maintenance/retract.command';
import { addRetryCommand } from './maintenance/retry.command';
import { addStatusCommand } from './maintenance/status.command';
import { addWebhooksCommand } from './maintenance/webhooks.command';
import { addChangesCommands } from './performance/changes.command';
import { addDurationsCommand } from './performance/durations.command';
import { addQuarantineCommand } from './quarantine/quarantine.command';
import { addClustersCommand } from './queries/clusters.command';
import { addFailuresCommand } from './queries/failures.command';
import { addHistoryCommand } from './queries/history.command';
import { addSearchCommand } from './queries/search.command';
import { addUploadCommand } from './reports/upload.command';
import { printProblem } from './terminal';

/** The caller adds the commands that run a server, since the single-file client must not import them. */
export function runProgram(addServerCommands: (program: Command) => void): void {
  const program = new Command('resultsdb')
    .description('A database of CI test results')
    .version(VERSION)
    // So that a command can have a --version of its own.
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the options.')
    .exitOverride();
  addServerCommands(program);
  addUploadCommand(program);
  addCheckCommand(program);
  addFailuresCommand(program);
  addClustersCommand(program);
  addSearchCommand(program);
  addHistoryCommand(program);
  addRegressionsCommand(program);
  addChangesCommands(program);
  addDurationsCommand(program);
  addBuildCommand(program);
  addBuildTimesCommand(program);
  addOutagesCommand(program);
  addFlakyCommand(program);
  addQuarantineCommand(program);
  addExpectationsCommand(program);
  addCompareCommand(program);
  addImportCommand(program);
  addExportCommand(program);
  addProjectsCommand(program);
  addRenameCommand(program);
  addCommitsCommand(program);
  addStatusCommand(program);
  addWebhooksCommand(program);
  addRebuildCommand(program);
  addRetractCommand(program);
  addRetryCommand(program);
  addBackupCommands(program);

  // A reader such as `head` may leave before the end.
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });

  program.parseAsync().catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.failed;
      return;
    }
    const isExpected = [InvalidInput, Unavailable, Unusable].some((type) => error instanceof type);
    if (isExpected) printProblem(`resultsdb: ${messageOf(error)}`);
    else console.error(error);
    process.exitCode = EXIT.failed;
  });
}
