import { measurementsOf } from '@libs/analysis/build-times/build-measurements';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import { readReportFields } from '@libs/domain/uploads/report-fields';
import { pageOfRun } from '@libs/domain/uploads/run-address';
import { InvalidInput } from '@libs/support/errors';
import type { ApiClient } from '../api-client';
import { GitCheckout } from '../reports/git-checkout';
import { runLine } from '../reports/receipt';
import { describeRun, type RunOptions } from '../reports/run-context';
import { NOT_STORED, sendRun } from '../reports/send-run';
import type { LoadedBuild } from './load-build';

/** A template's name can have 100,000 characters. */
const NAME_CHARACTERS = 1000;

export interface BuildReceipt {
  stored: boolean;
  text: string;
  url?: string;
}

export async function uploadBuild(
  client: ApiClient,
  { profile, folders, writtenMs, hasFailed }: LoadedBuild,
  options: RunOptions,
  warnings: string[],
): Promise<BuildReceipt> {
  if (hasFailed) throw new InvalidInput('The build failed, so its times would only mislead. Nothing was stored');
  const fields = describeRun(options, undefined, (text) => warnings.push(text));
  readReportFields(fields);
  if (writtenMs !== undefined && writtenMs / 1000 < Number(fields.commit_time))
    warnings.push(
      'The traces are older than the commit. If there was nothing to build, they are those of the build before.',
    );
  if (profile.kind === 'unknown')
    warnings.push(
      'The files do not tell whether this build was clean. Give --kind, so that it joins the right series.',
    );
  const roots = [...folders, new GitCheckout().root() ?? process.cwd()].map((root) => `${root.replaceAll('\\', '/')}/`);
  const measurements = measurementsOf(profile, roots);
  const upload = { test_results: { results: {}, measurements, build_profile: withShortNames(profile) } };
  const receipt = await sendRun(
    client,
    fields,
    [{ name: 'build.json', bytes: Buffer.from(JSON.stringify(upload)) }],
    warnings,
  );
  if (!receipt) return { stored: false, text: NOT_STORED };
  return {
    stored: true,
    text: `Uploaded ${runLine(receipt.run)}`,
    url: client.urlOf(pageOfRun(receipt.run, '/build')),
  };
}

function withShortNames({ clang, ...rest }: BuildProfile): BuildProfile {
  if (!clang) return rest;
  const cut = <Row extends { name: string }>(rows: readonly Row[]): Row[] =>
    rows.map((row) =>
      row.name.length > NAME_CHARACTERS ? { ...row, name: `${row.name.slice(0, NAME_CHARACTERS)}…` } : row,
    );
  const { templates, template_sets, functions } = clang;
  return {
    ...rest,
    clang: { ...clang, templates: cut(templates), template_sets: cut(template_sets), functions: cut(functions) },
  };
}
