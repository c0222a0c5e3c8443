import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { measureAnalysis } from './analysis';
import { measureArchive } from './archives';
import { measureBuildTimes } from './build-times';
import { measureFailures } from './failures';
import { generateWorkload } from './generate';
import { measureMeasurements } from './measurements';
import * as measures from './measures';
import { measureReports } from './reports';
import { soak } from './soak';
import { readWorkload, resultsIn } from './workload';

const PARTS = [
  'base',
  'load',
  'growth',
  'huge',
  'reports',
  'archive',
  'analysis',
  'measurements',
  'builds',
  'failures',
];

const program = new Command('npm run bench --')
  .description('Measures the built server over HTTP, against baselines taken in the same run')
  .argument('[file]', 'uploads as NDJSON: plain, .gz or .br (default: a generated workload)')
  .option('--runs <count>', 'runs to generate', Number, 96)
  .option('--tests <count>', 'tests in each generated run', Number, 100_000)
  .option('--upstream <url>', 'also compare reads with this upstream server, after uploading to it')
  .option('--mongodb <url>', 'also measure on this MongoDB, in a database that is made and dropped')
  .option('--minutes <count>', 'how long the soak lasts; it runs only if named', Number, 30)
  .addOption(new Option('--only <parts...>', 'the parts to run').choices([...PARTS, 'soak']).default(PARTS))
  .parse();

const report: measures.Report = (what, figure, unit, detail = '') => {
  const digits = figure >= 100 ? 0 : figure >= 10 ? 1 : 2;
  console.log(`${what.padEnd(52)}${figure.toFixed(digits).padStart(7)} ${unit.padEnd(4)}${detail}`.trimEnd());
};

async function main() {
  const { runs, tests, upstream, mongodb, only, minutes } = program.opts();
  const [file] = program.args;
  const workload = file
    ? await readWorkload(resolve(process.env.INIT_CWD ?? '.', file))
    : generateWorkload(runs, tests);
  const size = `${workload.uploads.length.toLocaleString('en')} runs, ${resultsIn(workload.uploads).toLocaleString('en')} results`;
  console.log(
    `${workload.name}: ${size}\n${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}\n`,
  );

  if (only.includes('base')) {
    const parseMs = measures.parseTime(workload);
    report('JSON.parse of the bodies', parseMs / 1000, 's');
    const base = await measures.measureBase(workload, parseMs, report);
    if (mongodb) await measures.measureMongo(mongodb, workload, base, report);
    else console.log('Not measured on MongoDB: give --mongodb');
    if (upstream) await measures.measureUpstream(upstream.replace(/\/+$/, ''), workload, base, report);
    else console.log('Not compared with upstream: give --upstream');
  }
  if (only.includes('load')) await measures.measureReadsUnderIngest(workload, report);
  if (only.includes('growth')) await measures.measureGrowth(workload, report);
  if (only.includes('huge')) await measures.measureHugeUpload(workload, report);
  if (only.includes('analysis')) await measureAnalysis(workload, report);
  if (only.includes('measurements')) await measureMeasurements(report);
  if (only.includes('builds')) measureBuildTimes(report);
  if (only.includes('failures')) {
    await measureFailures(report);
    if (mongodb) await measures.withScratchDatabase(mongodb, (environment) => measureFailures(report, environment));
  }
  if (only.includes('soak')) await soak(workload, minutes, report);
  if (only.includes('reports')) await measureReports(report);
  if (only.includes('archive')) {
    await measureArchive(report);
    if (mongodb) await measures.withScratchDatabase(mongodb, (environment) => measureArchive(report, environment));
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
