/** 64 bits as 16 hex digits. It runs in a browser too, and is no defence against a chosen collision. */
export function shortHash(text: string): string {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    high = scrambled(high ^ code, 0x85ebca6b);
    low = scrambled(low + code, 0xc2b2ae35);
  }
  return [scrambled(high + low, 0x27d4eb2f), scrambled(low, 0x165667b1)]
    .map((half) => (half >>> 0).toString(16).padStart(8, '0'))
    .join('');
}

function scrambled(value: number, factor: number): number {
  const product = Math.imul(value, factor);
  return product ^ (product >>> 15);
}
