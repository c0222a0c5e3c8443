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

/** For people. A version is stored as a number, which loses the zero of Ubuntu's 22.04. */
export function versionText({ platform, version, version_name }: Configuration): string {
  const text = dottedVersion(version).replace(/(\.0)+$/, '');
  const isUbuntu =
    /ubuntu/i.test(`${platform} ${version_name}`) ||
    (platform === 'linux' && !version_name && /^(1[68]|[2-9][02468])\./.test(text));
  return isUbuntu ? text.replace(/^(\d\d)\.4\b/, '$1.04') : text;
}

/** For people. */
export function configurationText(configuration: Configuration): string {
  const { platform, version, version_name, is_simulator, ...rest } = configuration;
  const number = version > 0 && versionText(configuration);
  return [platform, version_name, number, is_simulator && 'simulator', ...Object.values(rest)]
    .filter(Boolean)
    .join(' ');
}
