import { InvalidInput, quote, TooLarge } from '@libs/support/errors';
import {
  invalid,
  isObject,
  type JsonObject,
  optional,
  readCount,
  readName,
  readObject,
  readText,
  readTimestamp,
} from '@libs/support/json/values';
import { LIMITS } from '../limits';
import { canonicalBranch, DEFAULT_BRANCH } from './branches';
import type { Author, Commit, PartialCommit, SentCommit } from './commit';
import { parseIdentifier, parseRevision } from './references';

const REFERENCE_FIELDS = ['id', 'ref', 'hash', 'revision', 'identifier'];
const MAX_ORDER = 1_000_000;

/** Reads a commit as clients send it. `field` is its place in the request, for messages. */
export function readCommit(value: unknown, field: string): SentCommit | PartialCommit {
  const given = Object.entries(readObject(value, field)).filter(([, entry]) => entry != null);
  const input = Object.fromEntries(given);
  const repository = readName(input.repository_id, `${field}.repository_id`);
  if (input.timestamp !== undefined) return readComplete(input, repository, field);
  const { branch } = input;
  return { ...readPartial(input, repository, field), ...(typeof branch === 'string' && branch !== '' && { branch }) };
}

function readPartial(input: JsonObject, repository: string, field: string): PartialCommit {
  const stray = Object.keys(input).find((key) => !['repository_id', 'branch', ...REFERENCE_FIELDS].includes(key));
  const [key, second] = REFERENCE_FIELDS.filter((name) => input[name] !== undefined);
  if (key === undefined || second !== undefined || stray !== undefined) {
    const found = key === undefined ? 'none of them' : `both ${key} and ${quote(stray ?? second)}`;
    throw new InvalidInput(
      `${field} has no timestamp, so it must name a known commit by just one of ${REFERENCE_FIELDS.join(', ')}, but it has ${found}`,
    );
  }
  const at = `${field}.${key}`;
  if (key === 'revision') return { repository_id: repository, ref: `r${readRevision(input[key], at)}` };
  if (key === 'hash') return { repository_id: repository, ref: readHash(input[key], at) };
  if (key === 'identifier') {
    const identifier = readIdentifier(input[key], at);
    const branch = identifier.branch ?? optional(input.branch, `${field}.branch`, readName) ?? DEFAULT_BRANCH;
    return { repository_id: repository, ref: `${identifier.number}@${branch}` };
  }
  return { repository_id: repository, ref: readName(digitsAsText(input[key]), at) };
}

function readComplete(input: JsonObject, repository: string, field: string): SentCommit {
  const timestamp = readTimestamp(input.timestamp, `${field}.timestamp`);
  if (timestamp === 0) throw invalid(`${field}.timestamp`, 'above 0', input.timestamp);
  const order = optional(input.order, `${field}.order`, readCount) ?? 0;
  if (order > MAX_ORDER) throw invalid(`${field}.order`, `at most ${MAX_ORDER}`, order);

  const id = optional(input.id, `${field}.id`, readId);
  const hash = optional(input.hash, `${field}.hash`, readHash) ?? id?.hash;
  const revision = optional(input.revision, `${field}.revision`, readRevision) ?? id?.revision;
  if (!hash && !revision) throw new InvalidInput(`${field} must have a hash or a revision`);

  const identifier = optional(input.identifier, `${field}.identifier`, readIdentifier);
  const branch = canonicalBranch(readName(input.branch || identifier?.branch, `${field}.branch`));
  if (identifier?.branch && identifier.branch !== branch) {
    throw invalid(`${field}.identifier`, `on the commit's branch, ${quote(branch)}`, input.identifier);
  }
  const author = optional(input.author || input.committer, `${field}.author`, readAuthor);
  const message = input.message === undefined ? undefined : readText(input.message, `${field}.message`);
  if (Buffer.byteLength(JSON.stringify([author, message])) > LIMITS.fieldBytes) {
    throw new TooLarge(`${field} is larger than the limit of ${LIMITS.fieldBytes} bytes, as JSON`);
  }
  return {
    repository_id: repository,
    branch,
    timestamp,
    order,
    ...(order === 0 && input.order !== undefined && { isOrderTold: true }),
    ...(hash && { hash }),
    ...(revision && { revision }),
    ...(identifier && { identifier: `${identifier.number}@${branch}` }),
    ...(author && { author }),
    ...(message !== undefined && { message }),
    ...(hash && isListOfHashes(input.parents) && ancestryOf(input.parents, input.original_timestamp)),
  };
}

const MOST_PARENTS = 100;

/** Upstream passes over the keys that it does not know, so `parents` in any other form is passed over too. */
function isListOfHashes(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((hash) => typeof hash === 'string' && /^[0-9a-f]{7,64}$/i.test(hash));
}

function ancestryOf(parents: readonly string[], dated: unknown): Pick<Commit, 'parents' | 'original_timestamp'> {
  return {
    parents: parents.slice(0, MOST_PARENTS).map(storedHash),
    ...(Number.isSafeInteger(dated) && { original_timestamp: dated as number }),
  };
}

/** The API's hashes have at most 40 digits, which name a SHA-256 commit well enough. */
export const storedHash = (hash: string): string => hash.slice(0, 40).toLowerCase();

/** A hash of either length that git has, or its start. */
export function readGitHash(value: unknown, field: string): string {
  if (typeof value !== 'string' || !/^[0-9a-f]{7,64}$/i.test(value)) throw invalid(field, '7 to 64 hex digits', value);
  return storedHash(value);
}

const digitsAsText = (value: unknown): unknown => (Number.isInteger(value) ? String(value) : value);

function readHash(value: unknown, field: string): string {
  if (typeof value !== 'string' || !/^[0-9a-f]{1,40}$/i.test(value)) throw invalid(field, '1 to 40 hex digits', value);
  return value.toLowerCase();
}

function asRevision(value: unknown): number | undefined {
  const text = digitsAsText(value);
  return typeof text === 'string' ? parseRevision(text) : undefined;
}

function readRevision(value: unknown, field: string): number {
  const revision = asRevision(value);
  if (!revision) throw invalid(field, 'a positive integer of up to 10 digits, such as 269400 or "r269400"', value);
  return revision;
}

function readId(value: unknown, field: string): { hash?: string; revision?: number } {
  const revision = asRevision(value);
  return revision ? { revision } : { hash: readHash(value, field) };
}

function readIdentifier(value: unknown, field: string): { number: string; branch?: string } {
  const identifier = parseIdentifier(readName(digitsAsText(value), field));
  if (!identifier) throw invalid(field, 'of the form N, N@branch or P.N@branch', value);
  return identifier;
}

function readAuthor(value: unknown, field: string): Author {
  if (typeof value === 'string') return value.includes('@') ? { name: value, emails: [value] } : { name: value };
  if (!isObject(value)) throw invalid(field, 'an object with a name, or a string', value);
  const listed = value.emails ?? [];
  if (!Array.isArray(listed)) throw invalid(`${field}.emails`, 'a list of strings', listed);
  const emails = listed.map((email, index) => readText(email, `${field}.emails[${index}]`));
  const email = optional(value.email, `${field}.email`, readText);
  if (email && !emails.includes(email)) emails.push(email);
  const name = optional(value.name, `${field}.name`, readText) ?? emails[0];
  if (name === undefined) throw invalid(`${field}.name`, 'a non-empty string', value.name);
  return emails.length > 0 ? { name, emails } : { name };
}
