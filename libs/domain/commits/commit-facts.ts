import type { Author, Commit } from './commit';

/**
 * What two reports of one commit say together, at the place of the first. The second corrects the first, except where
 * it only says less: a missing field, a shorter hash, the title without the message, or a name without the addresses.
 */
export function mergeFacts(known: Commit, told: Commit): Commit {
  const { timestamp, order, original_timestamp, ...facts } = told;
  const hash = fuller(known.hash, told.hash);
  const message = fuller(known.message, told.message);
  const author = known.author && told.author && mergeAuthors(known.author, told.author);
  return {
    ...known,
    ...facts,
    ...(hash && { hash }),
    ...(message && { message }),
    ...(author && { author }),
    ...(known.parents?.length && !told.parents?.length && { parents: known.parents }),
    ...(original_timestamp && { original_timestamp }),
  };
}

function fuller(known: string | undefined, told: string | undefined): string | undefined {
  return told === undefined || known?.startsWith(told.trimEnd()) ? known : told;
}

function mergeAuthors(known: Author, told: Author): Author {
  const [before, now] = [known.emails ?? [], told.emails ?? []];
  const isSamePerson = known.name === told.name || [told.name, ...now].some((email) => before.includes(email));
  if (!isSamePerson) return told.name === '' || (before.length > 0 && now.length === 0) ? known : told;
  const emails = [...new Set([...before, ...now])];
  return { name: emails.includes(told.name) ? known.name : told.name, ...(emails.length > 0 && { emails }) };
}
