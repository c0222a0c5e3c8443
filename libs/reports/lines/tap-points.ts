import { asAmount } from '../json/json-reader';
import type { Story } from '../findings';
import type { Attempt } from '../report';
import { portablePath } from '../test-names';
import { describeFailure } from '../text';

/** One `ok` or `not ok` line, with what belongs to it. */
export interface TapPoint {
  title: string;
  attempt: Attempt;
  milliseconds?: number;
  yaml: string[];
  comments: string[];
  subtests: TapPoint[];
}

const POINT = /^(not )?ok(?:\s+(\d+))?(?:\s+(.*))?$/s;
/** Some writers leave out the space before the description. Passing over such a line could lose a failure. */
const TIGHT_POINT = /^(not )?ok(\s+\d+)?(?=-(?!\d)|#)/;
/** Not the name of a method, as in `User#skip` or `#skip_login`. */
const DIRECTIVE = /(?<![\\A-Za-z])#\s{0,9}(skip(s|ped|ping)?|todo)\b/i;
const TIME = /(?<!\\)#\s{0,9}time=([\d.]+)(m?s)/;
/** Node names a file that it could not run by its absolute path. */
const SCRIPT_PATH = /^(\/|[a-z]:\\|file:\/)\S*\.[cm]?[jt]sx?$/i;

/** `turn` names a point that has neither a description nor a number. */
export function readPoint(text: string, turn: number): TapPoint | undefined {
  const parts = POINT.exec(text.replace(TIGHT_POINT, '$& '));
  if (!parts) return undefined;
  const rest = (parts[3] ?? '').replace(/(^| )\{$/, '');
  const [directive, time] = [DIRECTIVE.exec(rest), TIME.exec(rest)];
  const title = rest
    .slice(0, Math.min(directive?.index ?? Infinity, time?.index ?? Infinity))
    .replace(TIGHT_POINT.test(text) ? /^-/ : /^-(\s|$)/, '')
    .replace(/\\([\\#])/g, '$1')
    .trim();
  return {
    title: SCRIPT_PATH.test(title) ? portablePath(title) : title || `test ${parts[2] ?? turn}`,
    attempt: directive ? 'SKIP' : parts[1] ? 'FAIL' : 'PASS',
    milliseconds: time ? asAmount(Number(time[1]) * (time[2] === 's' ? 1000 : 1)) : undefined,
    yaml: [],
    comments: [],
    subtests: [],
  };
}

export const durationOf = ({ milliseconds, yaml }: TapPoint): number | undefined =>
  milliseconds ?? asAmount(yamlValue(yaml, 'duration_ms'));

export const storyOf = ({ yaml, comments }: TapPoint): Story =>
  describeFailure(
    yamlValue(yaml, 'message') ?? yamlValue(yaml, 'error') ?? (yaml.length > 0 ? 'not ok' : undefined),
    yaml.join('\n'),
    comments.join('\n'),
  );

/** The first line of a top-level value, which is all that a headline needs. */
function yamlValue(yaml: readonly string[], key: string): string | undefined {
  const at = yaml.findIndex((line) => line.startsWith(`${key}:`));
  const value = yaml[at]?.slice(key.length + 1).trim();
  if (value === undefined) return undefined;
  return /^([|>][+-]?)?$/.test(value) ? yaml[at + 1]?.trim() : value.replace(/^(['"])(.*)\1$/, '$2');
}
