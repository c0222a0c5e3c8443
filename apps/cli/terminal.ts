import { styleText } from 'node:util';

/** Text from files and servers must not be able to move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

type Colour = 'red' | 'green' | 'yellow' | 'gray' | 'bold';

export interface Painted {
  colour: Colour;
  text: string;
}

/** Colour is kept apart from the text, so that only ours reaches the terminal. */
export type Line = string | readonly (string | Painted)[];

export const paint = (colour: Colour, text: string): Painted => ({ colour, text });

export function printLine(line: Line): void {
  const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const render = (piece: string | Painted): string => {
    if (typeof piece === 'string') return printable(piece);
    return hasColour ? styleText(piece.colour, printable(piece.text)) : printable(piece.text);
  };
  console.log([line].flat().map(render).join(''));
}

export function printProblem(text: string): void {
  console.error(printable(text));
}

export function printResult({ json }: { json?: boolean }, value: unknown, lines: readonly Line[]): void {
  // JSON escapes only some of what can act on a terminal.
  if (json) console.log(printable(JSON.stringify(value)));
  else lines.forEach(printLine);
}
