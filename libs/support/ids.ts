import { randomBytes } from 'node:crypto';

/** Twelve random hex digits, for a generation, a job or a retraction. */
export const newId = (): string => randomBytes(6).toString('hex');
