import { MEASUREMENT_VERDICTS } from '@libs/analysis/measurements/gate';
import { changeText, moveText } from '@libs/domain/measurements/measurement-text';
import { codeSpan } from '@libs/support/markup';
import { counted } from '@libs/support/wording';
import { firstOf } from '../analysis/each-suite';
import { type Line, paint } from '../terminal';
import type { JudgedMeasurement, MeasurementsOutcome } from './judge-measurements';

const SHOWN = 50;
const WORDS = {
  slower: 'slower',
  unsure: 'may be slower',
  faster: 'faster',
  same: 'within the noise',
  'no-history': 'not judged',
};
const COLOURS = { slower: 'red', unsure: 'yellow', faster: 'green', same: 'gray', 'no-history': 'gray' } as const;

/** The worst first. */
function notable({ measurements }: MeasurementsOutcome): JudgedMeasurement[] {
  return (['slower', 'unsure', 'faster'] as const).flatMap((wanted) =>
    measurements.filter(({ verdict }) => verdict === wanted).sort((a, b) => Math.abs(b.change!) - Math.abs(a.change!)),
  );
}

function countsText({ measurements }: MeasurementsOutcome): string {
  const counts = MEASUREMENT_VERDICTS.flatMap((wanted) => {
    const count = measurements.filter(({ verdict }) => verdict === wanted).length;
    return count > 0 ? `${count.toLocaleString('en')} ${WORDS[wanted]}` : [];
  });
  return `${counted(measurements.length, 'measurement')}: ${counts.join(', ')}`;
}

const allowedText = ({ allowed }: JudgedMeasurement): string => changeText(allowed!).replace('+', '');

export function gateLines(outcome: MeasurementsOutcome): Line[] {
  const rows = notable(outcome).map((one): Line => [
    paint(COLOURS[one.verdict], `${WORDS[one.verdict]} ${changeText(one.change!)}`),
    `  ${moveText(one, one.base!, one.value)}; the noise allows ${allowedText(one)}`,
  ]);
  return [
    ...firstOf(rows, SHOWN, ''),
    ...outcome.warnings.map((warning) => [paint('yellow', warning)]),
    countsText(outcome),
  ];
}

export function gateMarkdown(outcome: MeasurementsOutcome): string[] {
  const all = notable(outcome);
  const rows = all.slice(0, SHOWN).map((one) => {
    const move = codeSpan(moveText(one, one.base!, one.value));
    return `- **${WORDS[one.verdict]} ${changeText(one.change!)}** ${move}; the noise allows ${allowedText(one)}`;
  });
  return [
    `### ${countsText(outcome)}`,
    '',
    ...rows,
    ...(all.length > SHOWN ? [`- and ${all.length - SHOWN} more`] : []),
    ...outcome.warnings.flatMap((warning) => ['', `> ${codeSpan(warning)}`]),
  ];
}
