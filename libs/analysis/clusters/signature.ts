import { masked } from './masking';

/** Failures with the same `key` have one cause. The rest is for its title. */
export interface Signature {
  key: string[];
  text: string;
  place?: string;
}

/** A message with fewer needs its stack to tell it from others. */
export const FEWEST_TELLING_WORDS = 3;

/** Well short of where a line is cut before masking, since that place moves. */
const LONGEST_KEY = 300;
const LONGEST_TEXT = 140;
const LONGEST_PLACE = 100;

export function signatureOfText(said: string): Signature {
  const text = masked(said).replace(/\s+/g, ' ');
  return { key: [text.slice(0, LONGEST_KEY)], text };
}

export const within = ({ key, text }: Signature, place: string): Signature => ({ key: [...key, place], text, place });

export function titleOf({ text, place }: Signature): string {
  const start = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text || 'Failure';
  if (place === undefined) return start.toWellFormed();
  return `${start} in ${place.length > LONGEST_PLACE ? `…${place.slice(-LONGEST_PLACE)}` : place}`.toWellFormed();
}
