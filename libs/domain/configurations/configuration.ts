import { digestOf } from '../digest';
import { parseJson } from '../json/json-cursor';
import { invalid, readName, readObject } from '../json/values';
import { dottedVersion, readVersion } from './version';

/** Where a run took place. Unset fields are absent. */
export interface Configuration {
  platform: string;
  version: number;
  is_simulator: boolean;
  architecture: string;
  version_name?: string;
  model?: string;
  style?: string;
  flavor?: string;
  sdk?: string;
}

export const OPTIONAL_FIELDS = ['version_name', 'model', 'style', 'flavor'] as const;

export const CONFIGURATION_FIELDS = [
  'platform',
  'version',
  'architecture',
  'is_simulator',
  ...OPTIONAL_FIELDS,
  'sdk',
] as const;

export function differingFields(a: Partial<Configuration>, b: Partial<Configuration>): string[] {
  return CONFIGURATION_FIELDS.filter((field) => a[field] !== b[field]);
}

/** The sdk separates runs, but is no part of a configuration's identity: history and limits span sdks. */
export function configurationId(configuration: Configuration): string {
  const { platform, version, is_simulator, architecture } = configuration;
  const optional = OPTIONAL_FIELDS.map((field) => configuration[field] ?? '');
  return digestOf(platform, version, is_simulator, architecture, optional).slice(0, 20);
}

/** The sdk as it is stored and compared: "" when unset. */
export function sdkKey(sdk: string | undefined): string {
  return sdk === undefined || sdk === '?' ? '' : sdk;
}

export function readConfiguration(value: unknown): Configuration {
  const decoded = typeof value === 'string' ? parseJson(Buffer.from(value), 'configuration') : value;
  const input = readObject(decoded, 'configuration');
  const text = (field: string): string => readName(asText(input[field]), `configuration.${field}`);
  if (input.is_simulator == null || typeof input.is_simulator === 'object') {
    throw invalid('configuration.is_simulator', 'true or false', input.is_simulator);
  }
  const configuration: Configuration = {
    platform: text('platform'),
    version: readVersion(input.version, 'configuration.version'),
    // By truthiness, like upstream: JavaScriptCore's uploader sends 0 and 1.
    is_simulator: Boolean(input.is_simulator),
    architecture: text('architecture'),
  };
  for (const field of [...OPTIONAL_FIELDS, 'sdk'] as const) {
    if (input[field] != null && input[field] !== '') configuration[field] = text(field);
  }
  if (sdkKey(configuration.sdk) === '') delete configuration.sdk;
  return configuration;
}

/** Booleans are spelled as upstream stores them, so that the same query finds them on both. */
function asText(value: unknown): unknown {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'number' ? String(value) : value;
}

/** For people. */
export function configurationText({ platform, version, version_name, is_simulator, ...rest }: Configuration): string {
  const number = version > 0 && dottedVersion(version).replace(/(\.0)+$/, '');
  return [platform, version_name, number, is_simulator && 'simulator', ...Object.values(rest)]
    .filter(Boolean)
    .join(' ');
}
