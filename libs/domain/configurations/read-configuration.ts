import { parseJson } from '@libs/support/json/json-cursor';
import { invalid, readName, readObject } from '@libs/support/json/values';
import { type Configuration, OPTIONAL_FIELDS, sdkKey } from './configuration';
import { readVersion } from './version';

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
