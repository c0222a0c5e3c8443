import type { BuildTotals } from '@libs/analysis/build-times/build-totals';
import { causeText, microsecondsText, totalsText } from '@libs/analysis/build-times/build-wording';
import type { Cause } from '@libs/analysis/build-times/cause';
import type { BuildComparison } from '@libs/analysis/build-times/compare-builds';
import { baseName } from '@libs/domain/build-times/build-profile';
import { changeText } from '@libs/domain/measurements/measurement-text';
import { codeSpan } from '@libs/support/markup';
import { percent } from '@libs/support/wording';
import { type Line, paint } from '../terminal';
import type { Row, Section } from './report-sections';

const NAME_CHARACTERS = 160;
const CAUSES_SHOWN = 10;
/** A machine that differs by less goes unmentioned. */
const NOTABLE_SLOWNESS = 0.1;

export interface ShownBuild {
  totals: BuildTotals;
  sections: Section[];
  comparison?: BuildComparison & { baseName: string };
  /** The paths of the build's sources and headers. */
  filePaths: string[];
  warnings: string[];
  /** What became of the upload. */
  receipt?: { text: string; url?: string };
}

/** The end of a long name tells as much as its start. */
function shortened(name: string): string {
  if (name.length <= NAME_CHARACTERS) return name;
  return `${name.slice(0, NAME_CHARACTERS - 41)}…${name.slice(-40)}`.toWellFormed();
}

function comparisonRemarks({ totals, slowness = 1, causes, doubts }: BuildComparison): string[] {
  const { base_us: was, head_us: is } = totals ?? { base_us: 0, head_us: 0 };
  const speed = `${percent(Math.abs(slowness - 1))} ${slowness > 1 ? 'more' : 'less'} time`;
  return [
    ...(was > 0
      ? [`The summed time went from ${microsecondsText(was)} to ${microsecondsText(is)} (${changeText(is / was - 1)}).`]
      : []),
    ...(Math.abs(slowness - 1) >= NOTABLE_SLOWNESS
      ? [`The machine took ${speed} for the same headers, which is allowed for.`]
      : []),
    ...(causes.length === 0 && doubts.length === 0 ? ['Nothing is slower by more than the noise.'] : []),
    ...(causes.length > CAUSES_SHOWN ? [`These are the worst ${CAUSES_SHOWN} of ${causes.length} causes.`] : []),
  ];
}

/** A cause goes by its file's name, which tells too little if another file has that too. */
function causeLine(cause: Cause, paths: readonly string[], show: (name: string) => string): string {
  const hasNamesake = paths.some((path) => path !== cause.name && baseName(path) === baseName(cause.name));
  return `${causeText(cause, show)}${hasNamesake ? ` (${show(cause.name)})` : ''}`;
}

export function buildLines({ totals, sections, comparison, filePaths, warnings, receipt }: ShownBuild): Line[] {
  const rowLines = ({ time, share, name, remark, chains = [] }: Row): Line[] => [
    [`${time.padStart(10)} ${share.padStart(6)}  ${shortened(name)}`, paint('gray', remark ? `  ${remark}` : '')],
    ...chains.map(({ times, through }) => [paint('gray', `${' '.repeat(21)}${times} ${shortened(through)}`.trimEnd())]),
  ];
  return [
    ...sections.flatMap(({ title, remarks, rows }): Line[] => [
      [paint('bold', title)],
      ...remarks.map((remark) => `  ${remark}`),
      ...rows.flatMap(rowLines),
      '',
    ]),
    // What matters most comes last, where a terminal still shows it.
    [paint('bold', totalsText(totals))],
    ...(comparison
      ? [
          [paint('bold', `Against ${comparison.baseName}`)],
          ...comparisonRemarks(comparison).map((remark) => `  ${remark}`),
          ...comparison.causes
            .slice(0, CAUSES_SHOWN)
            .map((cause) => [paint('red', `  ${causeLine(cause, filePaths, shortened)}`)]),
        ]
      : []),
    ...warnings.map((warning) => [paint('yellow', 'Warning: '), warning]),
    ...(receipt ? [receipt.text, ...(receipt.url ? [receipt.url] : [])] : []),
  ];
}

export function buildMarkdown({ totals, sections, comparison, filePaths, warnings, receipt }: ShownBuild): string[] {
  const show = (name: string): string => codeSpan(shortened(name));
  const rowLines = ({ time, share, name, remark, chains = [] }: Row): string[] => [
    `- **${time}**${share && ` (${share})`} ${show(name)}${remark ? `, ${remark}` : ''}`,
    ...chains.map(({ times, through }) => `  - ${times}${through && ` ${show(through)}`}`),
  ];
  return [
    `### ${totalsText(totals)}`,
    '',
    ...(comparison
      ? [
          `Against ${show(comparison.baseName)}: ${comparisonRemarks(comparison).join(' ')}`,
          '',
          ...comparison.causes.slice(0, CAUSES_SHOWN).map((cause) => `- ${causeLine(cause, filePaths, show)}`),
          '',
        ]
      : []),
    ...warnings.flatMap((warning) => [`> ${codeSpan(warning)}`, '']),
    ...(receipt?.url ? [`[The build's page](<${receipt.url}>)`, ''] : []),
    ...sections.flatMap(({ title, remarks, rows }) =>
      rows.length === 0
        ? [...remarks, '']
        : [`<details><summary>${title}</summary>`, '', ...remarks, '', ...rows.flatMap(rowLines), '', '</details>', ''],
    ),
  ];
}
