import type { JsonObject } from '@libs/support/json/values';
import { oneLine } from '@libs/support/markup';
import type { AlertMessage } from './alert';

/** Slack refuses a block with more. */
const LONGEST_BLOCK = 3000;
const LONGEST_LINE = 300;

const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

function lineOf(text: string): string {
  return escaped(oneLine(text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text).toWellFormed());
}

/** A space without width breaks what would be taken for a mention, a channel or an address. */
const inert = (text: string): string => text.replace(/[@#]|[.:](?=\S)/g, '$&\u200b');

const plainBlock = (text: string): JsonObject => ({
  type: 'section',
  text: { type: 'plain_text', text, emoji: false },
});

/** Users' words go only where Slack reads no markup. `text` is what a notification shows. */
export function slackMessageOf({ id, event, summary, details, url }: AlertMessage): JsonObject {
  const paragraphs: string[] = [];
  for (const line of details.map(lineOf).filter((text) => text.trim() !== '')) {
    const fits = (paragraphs.at(-1)?.length ?? Infinity) + line.length < LONGEST_BLOCK;
    paragraphs.push(fits ? `${paragraphs.pop()!}\n${line}` : line);
  }
  const link = url ? `<${escaped(url)}|Open in resultsdb>` : '';
  const hasLink = link !== '' && link.length <= LONGEST_BLOCK;
  return {
    id,
    event,
    text: inert(lineOf(summary)),
    mrkdwn: false,
    unfurl_links: false,
    blocks: [
      ...[lineOf(summary), ...paragraphs].map(plainBlock),
      ...(hasLink ? [{ type: 'context', elements: [{ type: 'mrkdwn', text: link, verbatim: true }] }] : []),
    ],
  };
}
