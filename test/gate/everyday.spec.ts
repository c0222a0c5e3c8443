import { BIN, start } from '../support/processes';
import { describeWithShared, sharedFile } from '../support/requirements';

const SCENARIOS = 'bench/gate/run.mjs';

describeWithShared(SCENARIOS)("a team's everyday situations", () => {
  it('each get the right exit code', async () => {
    const { code, stdout } = await start(process.execPath, [sharedFile(SCENARIOS), BIN]).ended;
    expect(stdout).toMatch(/^([1-9]\d*) of \1 scenarios right; 0 wrongly green\n$/);
    expect(code).toBe(0);
  }, 900_000);
});
