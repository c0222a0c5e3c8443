import * as z from 'zod/mini';
import { ALERT_EVENTS } from '@libs/domain/alerts/alert';
import { CEILINGS, defaultLimits, type Limits } from '@libs/domain/limits';
import { ANY_OBJECT, mapOf, section, withoutValue } from '@libs/support/json/file-schema';
import { isObject } from '@libs/support/json/values';
import { JSON_LIMITS } from '@libs/support/size-limits';

const DEFAULT_TRACKERS = {
  bugzilla: { kind: 'bugzilla', url: 'https://bugs.webkit.org', fields: { product: 'WebKit' }, project: 'webkit' },
};
const DEFAULT_KEEP_DAYS = 56;

const SWITCH = z.boolean('true or false');

const NAME = z.string('a non-empty string').check(
  z.minLength(1, 'a non-empty string'),
  z.refine((name) => name.length <= JSON_LIMITS.nameLength, `at most ${JSON_LIMITS.nameLength} characters long`),
  z.overwrite((name: string) => name.toWellFormed()),
);

const ADDRESS_FORM = 'an http(s) address without "?" or "#"';

/** Without a slash at the end. These addresses end up in links, so they must hold no secret. */
const ADDRESS = z.string(ADDRESS_FORM).check(
  z.refine((text) => URL.canParse(text), { message: ADDRESS_FORM, abort: true }),
  z.refine((text) => !hasCredentials(new URL(text)), withoutValue('must not hold a user name or password')),
  z.refine((text) => isPlainHttp(new URL(text)), ADDRESS_FORM),
  z.overwrite((text: string) => new URL(text).href.replace(/\/+$/, '')),
);

/** The value is never shown, since it may be the token itself. */
const TOKEN_VARIABLE = z.custom<string>(
  (name) => /^[A-Z_][A-Z\d_]*$/.test(NAME.safeParse(name).data ?? ''),
  withoutValue('must be the name of an environment variable, in capitals'),
);

const REPOSITORY = section({
  git: optional(NAME),
  fetch: optional(SWITCH),
  github: optional(NAME.check(z.regex(/^[\w-]+\/(?!\.+$)[\w.-]+$/, 'of the form owner/name'))),
  githubApi: optional(ADDRESS),
  tokenVariable: optional(TOKEN_VARIABLE),
  identifiers: optional(SWITCH),
  codeowners: optional(NAME),
  commitPage: optional(
    NAME.check(z.regex(/^https?:\/\/.*\{(hash|ref)\}/, 'an http(s) address with {hash} or {ref} in it')),
  ),
});

/** Keys of a repository that need another beside them. */
const NEEDS = { fetch: 'git', githubApi: 'github', tokenVariable: 'github' };

const REPOSITORIES = mapOf(NAME, REPOSITORY).check(
  z.superRefine((repositories, context) => {
    for (const [id, repository] of repositories) {
      for (const [key, needed] of Object.entries(NEEDS)) {
        if (!(key in repository) || needed in repository) continue;
        const fault = withoutValue(`means nothing without repositories.${id}.${needed}`);
        context.addIssue({ code: 'custom', path: [id, key], ...fault });
      }
    }
  }),
);

const BUG_TRACKER = section({
  kind: z.enum(['bugzilla', 'github'], '"bugzilla" or "github"'),
  url: ADDRESS,
  project: optional(NAME),
  fields: z.pipe(
    withDefault(mapOf(NAME, NAME), {}),
    z.transform((fields) => Object.fromEntries(fields)),
  ),
});

const ARCHIVES = section({
  storage: z.optional(z.enum(['disk', 'gridfs'], '"disk" or "gridfs"')),
  database: optional(NAME),
  keepDays: z.prefault(
    // Not z.number, which refuses the infinity that 1e999 is read as.
    z.custom<number>((days) => typeof days === 'number' && days > 0, 'a number above 0'),
    DEFAULT_KEEP_DAYS,
  ),
  routes: z.prefault(ANY_OBJECT, {}),
});

export const isWebhookAddress = (text: unknown): boolean =>
  typeof text === 'string' && URL.canParse(text) && /^https?:$/.test(new URL(text).protocol);

const EVENT = z.enum(ALERT_EVENTS, `one of ${ALERT_EVENTS.join(', ')}`);

const WEBHOOK = section({
  name: optional(NAME),
  url: optional(z.custom<string>(isWebhookAddress, withoutValue('must be an http(s) address'))),
  urlVariable: optional(TOKEN_VARIABLE),
  secretVariable: optional(TOKEN_VARIABLE),
  format: optional(z.enum(['json', 'slack'], '"json" or "slack"')),
  events: optional(listOf(EVENT)),
  projects: optional(listOf(NAME)),
  suites: optional(listOf(NAME)),
  tests: optional(listOf(NAME)),
  owners: optional(listOf(NAME)),
}).check(
  z.refine(({ url, urlVariable }) => !url !== !urlVariable, withoutValue('must have either url or urlVariable')),
);

/** An address is a credential, so one that stands in the wrong place is not shown either. */
const WEBHOOKS = z.pipe(
  z.custom<unknown>(
    (list) => Array.isArray(list) && list.every(isObject),
    withoutValue('must be a list of objects, such as [{"url": "…"}]'),
  ),
  z.array(WEBHOOK).check(
    z.superRefine((webhooks, context) => {
      const at = webhooks.findIndex(({ name }, own) => name && webhooks.findIndex((one) => one.name === name) < own);
      if (at >= 0)
        context.addIssue({ code: 'custom', path: [at, 'name'], ...withoutValue("is another webhook's too") });
    }),
  ),
);

const LIMITS: z.ZodMiniType<Partial<Limits>> = section(
  Object.fromEntries(
    Object.keys(defaultLimits()).map((name) => [name, z.optional(wholeNumber(CEILINGS[name as keyof Limits]))]),
  ),
);

/** The configuration file. docs/configuration.md describes the keys. */
export const CONFIG_FILE = section({
  publicUrl: optional(ADDRESS),
  notice: optional(NAME),
  limits: withDefault(LIMITS, {}),
  repositories: withDefault(REPOSITORIES, {}),
  buildbotMasters: withDefault(mapOf(NAME, ADDRESS), {}),
  bugTrackers: withDefault(mapOf(NAME, BUG_TRACKER), DEFAULT_TRACKERS),
  archives: withDefault(ARCHIVES, {}),
  webhooks: withDefault(WEBHOOKS, []),
});

export type RepositoryEntry = z.output<typeof REPOSITORY>;
export type WebhookEntry = z.output<typeof WEBHOOK>;

/** Null and "" count as absent. */
function optional<Value>(schema: z.ZodMiniType<Value>): z.ZodMiniOptional<z.ZodMiniType<Value | undefined>> {
  const dropBlank = z.transform((value: unknown): unknown => (value === null || value === '' ? undefined : value));
  return z.optional(z.pipe(dropBlank, z.optional(schema)));
}

/** Null counts as absent. The default is read as if the file held it. */
function withDefault<Value>(schema: z.ZodMiniType<Value>, fallback: object): z.ZodMiniType<Value> {
  const fillIn = z.transform((value: unknown): unknown => value ?? fallback);
  return z.prefault(z.pipe(fillIn, schema), fallback);
}

function listOf<Item>(item: z.ZodMiniType<Item>): z.ZodMiniType<Item[]> {
  const expected = 'a list with at least one entry';
  return z.array(item, expected).check(z.minLength(1, expected));
}

function wholeNumber(ceiling?: number): z.ZodMiniType<number> {
  const expected = `a whole number ${ceiling ? `from 1 to ${ceiling}` : 'above 0'}`;
  return z.int(expected).check(z.gte(1, expected), z.lte(ceiling ?? Infinity, expected));
}

function hasCredentials({ username, password }: URL): boolean {
  return username !== '' || password !== '';
}

function isPlainHttp({ protocol, search, hash }: URL): boolean {
  return /^https?:$/.test(protocol) && !search && !hash;
}
