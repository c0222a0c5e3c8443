import { codeSpan, oneLine } from '@libs/support/markup';
import type { BugDraft } from './bug-draft';

export interface BugTracker {
  kind: 'bugzilla' | 'github';
  /** The site, or on GitHub the repository. */
  url: string;
  /** The dashboard offers it only for this one. */
  project?: string;
  /** More fields for the form, such as Bugzilla's `product` or GitHub's `labels`. */
  fields: Record<string, string>;
}

const FORMS = {
  bugzilla: { path: 'enter_bug.cgi', title: 'short_desc', body: 'comment', quote: oneLine },
  github: { path: 'issues/new', title: 'title', body: 'body', quote: codeSpan },
};
const LONGEST_TITLE = 250;
/** Web servers commonly refuse an address of more than 8 KiB. */
const LONGEST_URL = 7500;

/** The tracker's form for a new bug, filled in. Nothing is filed. Lines are dropped from the end until the address fits. */
export function newBugUrl({ kind, url, fields }: BugTracker, { title, lines }: BugDraft): string {
  const form = FORMS[kind];
  const texts = lines.map((line) =>
    line.map((piece) => (typeof piece === 'string' ? piece : form.quote(piece.quoted))).join(''),
  );
  for (let count = texts.length; ; count--) {
    const body = [...texts.slice(0, count), ...(count < texts.length ? ['…'] : [])].join('\n');
    const query = new URLSearchParams({
      ...fields,
      [form.title]: oneLine(title).slice(0, LONGEST_TITLE),
      [form.body]: body,
    });
    const address = `${url}/${form.path}?${query.toString()}`;
    if (address.length <= LONGEST_URL || count === 0) return address;
  }
}
