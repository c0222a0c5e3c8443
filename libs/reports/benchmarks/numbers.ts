import { InvalidInput, quote } from '@libs/support/errors';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A finite number, which a script may have put in quotes. */
export function asNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

/** Refuses what is no number by the name of its series. */
export function readNumbers(values: readonly unknown[], test: string, metric: string): number[] {
  const refuse = (found: string): never => {
    throw new InvalidInput(`${quote(metric)} of ${quote(test)} must be a number, but ${found}`);
  };
  if (values.length === 0) refuse('it has no value');
  return values.map((value) => asNumber(value) ?? refuse(describe(value)));
}

function describe(value: unknown): string {
  if (value === undefined) return 'it is missing';
  if (value === null) return 'got null, NaN or Infinity';
  return `got ${typeof value === 'number' ? value : quote(value)}`;
}

/** A tool's iterations where it gives them, and otherwise its one figure. */
export const iterationsOr = (iterations: unknown, figure: unknown): unknown[] =>
  Array.isArray(iterations) && iterations.length > 0 ? iterations : [figure];
