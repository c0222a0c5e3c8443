/** A unit as so many of the plainest unit of its kind: "ms" is 0.001 "s", and "KiB/ms" is 1,024,000 "B/s". */
export interface Scale {
  base: string;
  factor: number;
}

const SECONDS: [names: string, factor: number][] = [
  ['ps picosecond', 1e-12],
  ['ns nsec nanosecond', 1e-9],
  ['us µs μs usec microsecond', 1e-6],
  ['ms msec millisecond', 1e-3],
  ['s sec second', 1],
  ['min minute', 60],
  ['h hr hour', 3600],
];
const PREFIXES = ['', 'k', 'm', 'g', 't'];
const LONG_PREFIXES = ['', 'kilo', 'mega', 'giga', 'tera'];

const SCALES = new Map<string, Scale>([
  ...SECONDS.flatMap(([names, factor]) => names.split(' ').map((name) => [name, { base: 's', factor }] as const)),
  ...PREFIXES.flatMap((prefix, power): [string, Scale][] => [
    [`${prefix}b`, { base: 'B', factor: 1000 ** power }],
    [`${prefix}ib`, { base: 'B', factor: 1024 ** power }],
    [`${LONG_PREFIXES[power]}byte`, { base: 'B', factor: 1000 ** power }],
    [`${prefix}elem`, { base: 'elem', factor: 1000 ** power }],
    [`${prefix}op`, { base: 'op', factor: 1000 ** power }],
  ]),
  ['iter', { base: 'op', factor: 1 }],
]);

function scaleOfPart(part: string): Scale {
  const name = part.trim().toLowerCase();
  // A small b after a capital is a bit.
  const known = /^[KMGT]i?b$/.test(part.trim()) ? undefined : (SCALES.get(name) ?? SCALES.get(name.replace(/s$/, '')));
  return known ?? { base: part.trim(), factor: 1 };
}

export function scaleOf(unit: string): Scale {
  const [amount, ...per] = unit.split('/').map(scaleOfPart) as [Scale, ...Scale[]];
  const factor = per.reduce((sofar, part) => sofar / part.factor, amount.factor);
  // A time is for one operation whether it says so or not.
  const parts = amount.base === 's' ? per.filter(({ base }) => base !== 'op') : per;
  return { base: [amount, ...parts].map(({ base }) => base).join('/'), factor };
}

/** What a value in one unit is multiplied by to be in the other. Undefined if they measure different things. */
export function factorBetween(from: string, to: string): number | undefined {
  if (from === to) return 1;
  const [own, other] = [scaleOf(from), scaleOf(to)];
  return own.base === other.base ? Number((own.factor / other.factor).toPrecision(15)) : undefined;
}
