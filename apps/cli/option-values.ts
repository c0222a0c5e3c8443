import { InvalidArgumentError } from 'commander';

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

/** For an option that may be given several times. */
export const each = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** With or without the sign. */
export function percentage(text: string): number {
  if (!/^\d+(\.\d+)?%?$/.test(text)) throw new InvalidArgumentError('It must be a number of percent, such as 2.5.');
  return parseFloat(text);
}
