import { type Logger, pino } from 'pino';
import { messageOf } from '@libs/support/errors';

/** The token under which Nest provides it. */
export const LOGGER = Symbol('logger');

const MOST_BYTES_WAITING = 1_000_000;

/** JSON lines on standard error. A line that cannot be written, to a full disk or a stalled pipe, is dropped. */
export function createLogger(level: string): Logger {
  process.stderr.on('error', () => undefined);
  const write = (line: string): void => {
    try {
      if (process.stderr.writableLength < MOST_BYTES_WAITING) process.stderr.write(line);
    } catch {
      // There is nowhere left to tell of it.
    }
  };
  return pino(
    {
      base: undefined,
      level,
      hooks: {
        logMethod(args, log) {
          // Fastify's compression calls it an error when a client leaves in the middle of an answer.
          if (messageOf(args[0]) !== 'premature close') log.apply(this, args);
        },
      },
    },
    { write },
  );
}
