// The entry of resultsdb.mjs, the client that a server hands out, and of the threads that it starts.
import { isMainThread } from 'node:worker_threads';
import type { Command } from 'commander';
import { InvalidInput } from '@libs/support/errors';
import { runTraceWorker } from './build-times/trace-work';
import { runProgram } from './run-program';

function refuseServerCommands(program: Command): void {
  for (const name of ['serve', 'demo']) {
    program
      .command(name, { hidden: true })
      .helpOption(false)
      .allowUnknownOption()
      .allowExcessArguments()
      .action(() => {
        throw new InvalidInput(`This file is only the client. Run ${name} from a clone or an install of resultsdb.`);
      });
  }
}

if (isMainThread) runProgram(refuseServerCommands);
else runTraceWorker();
