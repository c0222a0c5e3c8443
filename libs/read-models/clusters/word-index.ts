import { asBuffer } from '@libs/support/bytes';

/*
 * The index of up to 256 texts has a line for each distinct word, in lower case, then a space, then two capital letters
 * for each text that has the word. A word is whatever stands between spaces. What is searched for has no capitals and no
 * spaces, so wherever its bytes are in the index, they are within a word.
 */
const A = 65;
const [SPACE, NEWLINE] = [32, 10];

/** The words of a stored text and of a search alike. */
export const wordsIn = (text: string): string[] => text.toLowerCase().match(/\S+/g) ?? [];

export function encodeWordIndex(texts: readonly string[]): Uint8Array {
  const byWord = new Map<string, number[]>();
  // Stacks repeat whole lines, which so are split only once.
  const byLine = new Map<string, number[][]>();
  const listOf = (word: string): number[] => byWord.get(word) ?? byWord.set(word, []).get(word)!;
  texts.forEach((text, index) => {
    for (const line of text.split('\n')) {
      let lists = byLine.get(line);
      if (!lists) byLine.set(line, (lists = wordsIn(line).map(listOf)));
      for (const list of lists) if (list[list.length - 1] !== index) list.push(index);
    }
  });

  let size = 0;
  for (const [word, list] of byWord) size += Buffer.byteLength(word) + 2 * list.length + 2;
  const bytes = Buffer.alloc(size);
  let at = 0;
  for (const [word, list] of byWord) {
    at += bytes.write(word, at);
    bytes[at++] = SPACE;
    for (const index of list) {
      bytes[at++] = A + (index >> 4);
      bytes[at++] = A + (index & 15);
    }
    bytes[at++] = NEWLINE;
  }
  return bytes;
}

/** The positions of the texts that have every one of the words: at most 255 different ones, from `wordsIn`. */
export function textsWithAll(index: Uint8Array, words: readonly Buffer[]): number[] {
  const bytes = asBuffer(index);
  const wordsFound = new Uint8Array(256);
  let found: number[] = [];
  for (let before = 0; before < words.length && (before === 0 || found.length > 0); before++) {
    found = [];
    for (let at = bytes.indexOf(words[before]!); at >= 0; at = bytes.indexOf(words[before]!, at)) {
      while (bytes[at++] !== SPACE);
      for (; bytes[at] !== NEWLINE; at += 2) {
        const position = ((bytes[at]! - A) << 4) + bytes[at + 1]! - A;
        if (wordsFound[position] !== before) continue;
        wordsFound[position]++;
        found.push(position);
      }
    }
  }
  return found;
}
