// The entry of resultsdb.mjs, the client that a server hands out.
import { InvalidInput } from '@libs/support/errors';
import { runProgram } from './run-program';

runProgram((program) => {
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
});
