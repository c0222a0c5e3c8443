import type { Processing } from '@libs/domain/events';
import { counted } from '@libs/support/wording';

/** What `import --json` prints. */
export interface ImportReport {
  imported: number;
  /** Of those imported: stored, but not yet visible to queries. */
  queued: number;
  /** `item` counts the uploads of a file that does not have one on each line. */
  failed: { line: number; item?: number; error: string }[];
  /** For each step that had something to say: on how many lines, and what it said first. */
  notes: { step: string; lines: number; first_line: number; description: string }[];
}

export function noteReceipt(report: ImportReport, line: number, processing: Processing): void {
  report.imported++;
  const steps = Object.entries(processing);
  if (steps.some(([, { status }]) => status === 'Queued')) report.queued++;
  for (const [step, { description }] of steps) if (description !== undefined) addNote(report, line, step, description);
}

export function addNote(report: ImportReport, line: number, step: string, description: string): void {
  const note = report.notes.find((known) => known.step === step);
  if (note) note.lines++;
  else report.notes.push({ step, lines: 1, first_line: line, description });
}

export function reportLines({ imported, queued, failed, notes }: ImportReport, seconds: number): string[] {
  const failures = failed.length > 0 ? `; ${failed.length} failed` : '';
  return [
    `Imported ${counted(imported, 'upload')} in ${seconds.toFixed(1)} s${failures}.`,
    ...(queued > 0
      ? [`${counted(queued, 'upload')} had not reached the read models when stored; they will follow.`]
      : []),
    ...notes.map(
      ({ step, lines, first_line, description }) =>
        `Note from ${step} on ${counted(lines, 'upload')}, first at line ${first_line}: ${description}`,
    ),
  ];
}
