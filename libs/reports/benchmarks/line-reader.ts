/** Follows a tool's plain output. */
export interface LineReader {
  take(line: string): void;
  finish(): void;
}
