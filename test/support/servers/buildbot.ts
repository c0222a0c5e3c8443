import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../cleanup';
import { eventually } from '../eventually';
import { start } from '../processes';
import { describeWith } from '../requirements';
import { freePort } from './free-port';

const executable = process.env.RESULTSDB_TEST_BUILDBOT;

export const describeWithBuildbot = describeWith(
  'a buildbot executable in RESULTSDB_TEST_BUILDBOT',
  Boolean(executable),
);

/** A real master with the builders "Build" and "Tests WK2", and the workers "bot1" and "bot2". */
export class BuildbotMaster {
  private readonly folder = scratchFolder();
  private process?: ReturnType<typeof start>;

  private constructor(readonly url: string) {}

  static async create() {
    const port = await freePort();
    const master = new BuildbotMaster(`http://127.0.0.1:${port}`);
    execFileSync(executable!, ['create-master', '--quiet', master.folder]);
    const config = `
from buildbot.plugins import schedulers, util, worker
BuildmasterConfig = {
  'buildbotNetUsageData': None,
  'buildbotURL': '${master.url}/',
  'www': {'port': 'tcp:${port}:interface=127.0.0.1'},
  'protocols': {'pb': {'port': 'tcp:0:interface=127.0.0.1'}},
  'workers': [worker.Worker(name, 'password') for name in ['bot1', 'bot2']],
  'schedulers': [schedulers.ForceScheduler(name='force', builderNames=['Build', 'Tests WK2'])],
    'builders': [util.BuilderConfig(name=name, workernames=['bot1', 'bot2'], factory=util.BuildFactory()) for name in ['Build', 'Tests WK2']],
}`;
    writeFileSync(join(master.folder, 'master.cfg'), config);
    return master;
  }

  async start() {
    this.process = start(executable!, ['start', '--nodaemon', this.folder]);
    // It answers before it has listed them all.
    const answers = eventually(async () => {
      await Promise.all([this.idOf('builder', 'Tests WK2'), this.idOf('worker', 'bot2')]);
    }, 90_000);
    const ended = await Promise.race([answers, this.process.ended]);
    if (ended) throw new Error(`The master ended: ${ended.stdout}${ended.stderr}`);
  }

  async idOf(kind: 'builder' | 'worker', name: string) {
    const answer: any = await (await fetch(`${this.url}/api/v2/${kind}s`)).json();
    return answer[`${kind}s`].find((entry: any) => entry.name === name)[`${kind}id`];
  }

  async stop() {
    this.process!.child.kill('SIGKILL');
    await this.process!.ended;
  }
}
