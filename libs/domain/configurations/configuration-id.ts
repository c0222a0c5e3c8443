import { digestOf } from '@libs/support/digest';
import { type Configuration, OPTIONAL_FIELDS } from './configuration';

/** The sdk separates runs, but is no part of a configuration's identity: history and limits span sdks. */
export function configurationId(configuration: Configuration): string {
  const { platform, version, is_simulator, architecture } = configuration;
  const optional = OPTIONAL_FIELDS.map((field) => configuration[field] ?? '');
  return digestOf(platform, version, is_simulator, architecture, optional).slice(0, 20);
}
