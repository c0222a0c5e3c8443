import { digestOf } from '@libs/support/digest';

/** From 0 up to 1, and the same whenever it is asked with the same things. */
export const chance = (...things: unknown[]): number => parseInt(digestOf(...things).slice(0, 8), 16) / 2 ** 32;
