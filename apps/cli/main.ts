#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InvalidInput, messageOf, Unavailable, Unusable } from '@libs/domain/errors';
import { VERSION } from '../version';
import { EXIT } from './exit-codes';
import { addImportCommand } from './import/import.command';
import { addServeCommand } from './serve.command';
import { printProblem } from './terminal';

const program = new Command('resultsdb')
  .description('A database of CI test results')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();
addServeCommand(program);
addImportCommand(program);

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
