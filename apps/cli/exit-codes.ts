export const EXIT = {
  ok: 0,
  /** The command ran, and found something wrong: a bad line, say. */
  findings: 1,
  /** The command could not do its work. */
  failed: 2,
} as const;

/** Of a gate. */
export const EXIT_OF_OUTCOME = { pass: EXIT.ok, fail: EXIT.findings, unsure: EXIT.failed } as const;
