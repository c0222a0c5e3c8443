import { dottedVersion } from './version';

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

/** The sdk as it is stored and compared: "" when unset. */
export function sdkKey(sdk: string | undefined): string {
  return sdk === undefined || sdk === '?' ? '' : sdk;
}

/** The query that matches this configuration and no other. Without an sdk it matches any. */
export function exactQuery(configuration: Configuration): Record<string, string> {
  const fields = {
    ...Object.fromEntries(OPTIONAL_FIELDS.map((field) => [field, ''])),
    ...configuration,
    version: dottedVersion(configuration.version),
  };
  return Object.fromEntries(Object.entries(fields).map(([field, value]) => [field, String(value)]));
}

/** For people. */
export function configurationText({ platform, version, version_name, is_simulator, ...rest }: Configuration): string {
  const number = version > 0 && dottedVersion(version).replace(/(\.0)+$/, '');
  return [platform, version_name, number, is_simulator && 'simulator', ...Object.values(rest)]
    .filter(Boolean)
    .join(' ');
}
