/** For the edges of the system. Rules and projections are handed the time, and never ask for it. */
export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}
